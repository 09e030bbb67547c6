# The quick scale is the defaults of ../config.yaml.
