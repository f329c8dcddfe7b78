"""A view as files: a workbook, a briefing and CSV. Nothing here is needed for a new run kind."""
