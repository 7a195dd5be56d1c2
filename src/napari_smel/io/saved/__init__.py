"""The files that napari-smel itself writes. Each format has its reader beside its writer."""
