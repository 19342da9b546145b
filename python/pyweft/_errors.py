"""Puts the library's messages in the words of the function that the user called."""

import functools
import re
from collections.abc import Callable
from typing import ParamSpec, TypeVar

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


def under_own_name(
    function: Callable[_Parameters, _Result],
) -> Callable[_Parameters, _Result]:
    """A message begins with the name of an operation, which becomes the function's."""

    @functools.wraps(function)
    def call(*args: _Parameters.args, **keywords: _Parameters.kwargs) -> _Result:
        try:
            return function(*args, **keywords)
        except (ValueError, TypeError) as error:
            if type(error) in (ValueError, TypeError):
                message = re.sub(r"^\w+: ", f"{function.__name__}: ", str(error))
                advice = "pass mask=~np.isnan(tensor) to tucker or parafac"
                error.args = (re.sub("see --missing.*", advice, message),)
            raise

    return call
