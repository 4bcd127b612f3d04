; Every name that a file binds. Emitted names must differ from all of them.
[(value_name) (value_pattern) (module_name) (label_name)] @declaration
