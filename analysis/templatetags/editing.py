from django import template

from analysis.pages.conflicts import seen

register = template.Library()
register.filter(seen)
