"""Container-yard crane scheduling: instances, schedules, the checker and the Gymnasium environments."""

from yard_env.checker import check
from yard_env.errors import InputError, MissingExtraError, RuleViolationError, YardError
from yard_env.instance import Crane, Delay, Instance, Quay, Stock, SubTour
from yard_env.measures import Measures, measure
from yard_env.schedule import CraneSchedule, Lift, Schedule
from yard_env.generators import generate
from yard_env.recipes import RECIPES, Recipe
