"""The guided analysis of lecture 7: the course's decisions, made in order and with reasons."""

from course_lib.guide.contest import contest, forecast
from course_lib.guide.mending import Analysis, analyse
from course_lib.guide.report import report
from course_lib.guide.sensitivity import sensitivity
from course_lib.guide.study import Study, study

__all__ = ["Analysis", "Study", "analyse", "contest", "forecast", "report", "sensitivity", "study"]
