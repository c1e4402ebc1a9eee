"""Compiles a lean kernel as one piece, in about half of the time that numba takes by itself.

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

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        manager, builder = self._codegen._module_pass_manager()
        manager.run(self._final_module, builder)


class _CalleeLibrary(_Library):
    """It is only ever linked into a kernel that Python calls. Its own callees are left out until then."""

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        whole = self._alone().clone()
        for library in reversed(self._callees()):
            module = library._alone() if isinstance(library, _CalleeLibrary) else library._get_module_for_linking()
            whole.link_in(module, preserve=True)
        return whole

    def _alone(self) -> Any:
        return super()._get_module_for_linking()

    def _callees(self) -> dict[Any, None]:
        """Each stands before all its callers. The linker needs the reverse, as it drops what nothing calls yet."""
        found: dict[Any, None] = {}
        for library in dict.fromkeys(self._linking_libraries):
            found |= library._callees() if isinstance(library, _CalleeLibrary) else {}
            found[library] = None
        return found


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

    def __init__(self, function: Callable[..., Any], local_types: dict[str, Any], options: dict[str, Any]) -> None:
        """Numba calls it so to unpickle one."""
        options = options | {"nopython": True, "_nrt": False}
        self._callee = _Callee(function, local_types, options | {"no_cpython_wrapper": True}, _Compiler)
        super().__init__(function, local_types, options, _Compiler)

    @property
    def _numba_type_(self) -> Any:
        """One that calls itself stays itself."""
        return super()._numba_type_ if self.is_compiling else self._callee._numba_type_

    def add_overload(self, result: Any) -> None:
        super().add_overload(result)
        for environment in result._find_referenced_environments():  # a callee needs its own to print
            result.codegen.set_env(environment.env_name, environment)
