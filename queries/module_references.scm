; The first name of every module path: the compilation units that a file may depend on.
(module_path . (module_name) @module_reference)
(extended_module_path . (module_name) @module_reference)
