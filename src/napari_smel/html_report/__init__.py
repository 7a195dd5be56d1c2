"""One self-contained HTML file on a whole study. The pages' text is in the folder `templates`."""

from napari_smel.html_report.page import check_target, write_html

__all__ = ["check_target", "write_html"]
