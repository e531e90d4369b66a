"""The workbench, which `hrsgkit app` serves. It calls the public API alone, and its routes are private."""
