"""The report of `fit`: the answer on its first page, and the evidence behind it."""

from templates.reports.fit.documents import fit_document, fit_problems, fit_summary

__all__ = ["fit_document", "fit_problems", "fit_summary"]
