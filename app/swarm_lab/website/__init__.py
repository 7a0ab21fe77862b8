"""The course as plain files: it joins the notebooks, the reader of prose and the recorder."""
