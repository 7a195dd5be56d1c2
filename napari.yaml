name: napari-smel
display_name: napari-smel
categories: [IO, Measurement, Visualization]
contributions:
  commands:
    - id: napari-smel.read
      title: Open an oscillatory sweep
      python_name: napari_smel.plugin.reader:get_reader
    - id: napari-smel.write
      title: Save an oscillatory sweep
      python_name: napari_smel.plugin.writer:write_layer
    - id: napari-smel.write_study
      title: Save sweeps as a study
      python_name: napari_smel.plugin.writer:write_study
    - id: napari-smel.write_folder
      title: Save sweeps and other layers to a folder
      python_name: napari_smel.plugin.writer:write_folder
    - id: napari-smel.dock
      title: SMEL test
      python_name: napari_smel.plugin.dock:SmelDock
    - id: napari-smel.giesekus
      title: Giesekus sample
      python_name: napari_smel.plugin.samples:giesekus
    - id: napari-smel.power_law
      title: Power-law sample
      python_name: napari_smel.plugin.samples:power_law
    - id: napari-smel.power_law_noisy
      title: Noisy power-law sample
      python_name: napari_smel.plugin.samples:power_law_noisy
    - id: napari-smel.power_law_halved
      title: Faulty power-law sample
      python_name: napari_smel.plugin.samples:power_law_halved
  readers:
    - command: napari-smel.read
      filename_patterns: ["*.csv", "*.tsv", "*.txt", "*.dat", "*.xlsx", "*.xlsm", "*.xls", "*.ods", "*.tts", "*.osc", "*.laos", "*.json"]
      accepts_directories: false
  writers:
    - command: napari-smel.write
      display_name: MAOS sweep
      layer_types: [points]
      filename_extensions: [.maos.csv]
    - command: napari-smel.write_study
      display_name: Study
      layer_types: ["points+", "image*", "labels*", "shapes*"]
      filename_extensions: [.smel.json]
    # Of two folder writers, napari prefers the one that names fewer types of layer, and its own names
    # four. So ours is declared in parts, of which only one applies to any set of layers.
    - command: napari-smel.write_folder
      display_name: Folder with a study
      layer_types: ["points+", "image*", "labels*"]
    - command: napari-smel.write_folder
      display_name: Folder with a study
      layer_types: ["points+", "image*", "shapes+"]
    - command: napari-smel.write_folder
      display_name: Folder with a study
      layer_types: ["points+", "labels+", "shapes+"]
    - command: napari-smel.write_folder
      display_name: Folder with a study
      layer_types: ["points+", "image+", "labels+", "shapes+"]
  widgets:
    - command: napari-smel.dock
      display_name: SMEL test
  menus:
    napari/layers/measure:
      - command: napari-smel.dock
  sample_data:
    - key: giesekus
      display_name: Giesekus fluid (synthetic)
      command: napari-smel.giesekus
    - key: power_law
      display_name: Power law (synthetic)
      command: napari-smel.power_law
    - key: power_law_noisy
      display_name: Power law with 5% noise (synthetic)
      command: napari-smel.power_law_noisy
    - key: power_law_halved
      display_name: Power law with G33′ halved (synthetic, faulty)
      command: napari-smel.power_law_halved
