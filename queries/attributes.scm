; The name of every attribute. Its parent is the whole attribute.
(attribute (attribute_id) @attribute)
(item_attribute (attribute_id) @attribute)
(floating_attribute (attribute_id) @attribute)
