"""Compiles a lean kernel as one piece, in about a third of the time that numba takes by itself.

Numba optimises each function, makes machine code of it, and does both again for each level of callers. It also compiles
a function anew for every constant that it is called with. Here a callee is only translated, once for its types.
"""

from collections.abc import Callable
from typing import Any

from numba.core import compiler, errors, types
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import CPUDispatcher


class _Library(JITCodeLibrary):
    """Optimised once, with all that it calls. Numba's earlier passes only prune counts of references."""

    def add_linking_library(self, library: Any) -> None:
        super().add_linking_library(library)
        if isinstance(library, _CalleeLibrary):
            self._linking_libraries += dict.fromkeys(library._linking_libraries)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        manager, builder = self._codegen._module_pass_manager()
        manager.run(self._final_module, builder)


class _CalleeLibrary(_Library):
    """It is only ever linked into the kernel that Python calls, and so are its own callees."""

    def finalize(self) -> None:
        self._finalized = True


class _Compiler(compiler.Compiler):
    def define_pipelines(self) -> Any:
        state = self.state
        state.flags.no_compile = is_callee = state.flags.no_cpython_wrapper
        state.library = (_CalleeLibrary if is_callee else _Library)(state.targetctx.codegen(), state.func_id.func_name)
        state.library.enable_object_caching()
        return super().define_pipelines()


class _Callee(CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        try:
            return super().get_call_template(tuple(map(types.unliteral, args)), kws)
        except errors.TypingError:  # such as for an index into a tuple of mixed types
            return super().get_call_template(args, kws)

    def add_overload(self, result: Any) -> None:
        """Numba knows a function by its entry point from Python, so one with none needs a stand-in."""
        result = result._replace(entry_point=object())
        self.targetctx.insert_user_function(result.entry_point, result.fndesc, [result.library])
        self.overloads[tuple(result.signature.args)] = result


class LeanKernel(CPUDispatcher):
    """What Python calls. Another kernel gets the callee instead."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        options = options | {"nopython": True, "_nrt": False}
        self._callee = _Callee(function, {}, options | {"no_cpython_wrapper": True}, _Compiler)
        super().__init__(function, {}, options, _Compiler)

    @property
    def _numba_type_(self) -> Any:
        return self._callee._numba_type_

    def add_overload(self, result: Any) -> None:
        super().add_overload(result)
        for environment in result._find_referenced_environments():  # a callee needs its own to print
            result.codegen.set_env(environment.env_name, environment)
