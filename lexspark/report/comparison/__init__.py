"""A comparison as files: JSON for programs, CSV for spreadsheets, and a page for people."""

from lexspark.report.comparison.files import earlier_title, require_writable, write_comparison

__all__ = ["earlier_title", "require_writable", "write_comparison"]
