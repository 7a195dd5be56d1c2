"""All that needs napari, magicgui or Qt."""
