"""The report: plain data in (``data.Report``), one HTML page and its tables out (``page``)."""
