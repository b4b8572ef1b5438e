"""The ``.htsvoice`` files of hts_engine, version 1.0, to and from our ``Models``."""
