; Every name that a file binds, or may bind by a pun. Emitted names must differ from all of them.
[(value_name) (value_pattern) (module_name) (label_name) (field_name)] @declaration
