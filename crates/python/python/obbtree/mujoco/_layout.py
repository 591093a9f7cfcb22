"""Where the running MuJoCo keeps what the collision function reads. Nothing is taken on trust."""

import ctypes
import functools
import re
from pathlib import Path
from typing import Any

import mujoco
import numpy as np

_MODEL_ARRAYS = {
    **dict.fromkeys(["geom_type", "geom_dataid", "pair_geom1", "pair_geom2"], np.int32),
    **dict.fromkeys(["mesh_vertadr", "mesh_vertnum", "mesh_faceadr", "mesh_facenum", "mesh_face"], np.int32),
    "mesh_vert": np.float32,
    **dict.fromkeys(["geom_size", "geom_rbound", "geom_margin", "geom_gap", "pair_margin", "pair_gap"], np.float64),
}
_DATA_ARRAYS = dict.fromkeys(["geom_xpos", "geom_xmat"], np.float64)
_GEOM_TYPES = ["SPHERE", "CAPSULE", "ELLIPSOID", "CYLINDER", "BOX", "MESH"]
_PRE_CONTACT = [("dist", "mjtNum"), ("pos", "mjtNum [3]"), ("normal", "mjtNum [3]"), ("tangent", "mjtNum [3]")]
_DECLARATIONS = [
    "typedef int (*mjfCollision)(const mjModel* m, mjData* d, mjPreContact* con, int g1, int g2, mjtNum margin);",
    "mjfCollision mjCOLLISIONFUNC[mjNGEOMTYPES][mjNGEOMTYPES];",
    "int mj_maxContact(const mjModel* m, int g1, int g2, int has_margin);",
]
_SCALARS: dict[str, Any] = {
    **dict.fromkeys(["char", "unsigned char", "mjtByte", "mjtBool"], ctypes.c_uint8),
    **dict.fromkeys(["int", "unsigned int", "float"], ctypes.c_int32),
    **dict.fromkeys(["double", "mjtNum", "mjtSize", "int64_t", "uint64_t"], ctypes.c_int64),
    **dict.fromkeys(["size_t", "uintptr_t"], ctypes.c_size_t),
}
# It has each of the arrays, and times that no other field holds by chance.
_PROBE = """
<mujoco>
  <option timestep="0.0012345" o_margin="0.0054321"/>
  <asset><mesh name="c" vertex="0 0 0 1 0 0 0 1 0 0 0 1"/></asset>
  <worldbody><geom name="a" size="1"/><body><freejoint/><geom name="b" size="1"/></body></worldbody>
  <contact><pair geom1="a" geom2="b"/></contact>
</mujoco>"""


class LayoutError(RuntimeError):
    """This release of MuJoCo is not laid out in a way that obbtree can verify."""


def _require(holds: object, what: str) -> None:
    if not holds:
        raise LayoutError(f"obbtree cannot attach to MuJoCo {mujoco.__version__}: {what}. It needs 3.9 or later.")


def _c_type(declared: Any, structs: Any) -> Any:
    """A type of the size and alignment of one that `mujoco.introspect` declares."""
    kind = type(declared).__name__
    if kind == "PointerType":
        return ctypes.c_void_p
    if kind == "ArrayType":
        return _c_type(declared.inner_type, structs) * int(np.prod(declared.extents))
    if kind == "ValueType":
        if declared.name in structs:
            return _c_type(structs[declared.name], structs)
        _require(declared.name in _SCALARS, f"its structs hold the unknown type {declared.name}")
        return _SCALARS[declared.name]
    fields = [(getattr(own, "name", ""), _c_type(getattr(own, "type", own), structs)) for own in declared.fields]
    return type(kind, (ctypes.Union if kind == "AnonymousUnionDecl" else ctypes.Structure,), {"_fields_": fields})


def _offsets(structs: Any) -> dict[str, int]:
    """Works out each offset from the declarations, and finds there what the bindings show of a small model."""
    model = mujoco.MjModel.from_xml_string(_PROBE)
    data = mujoco.MjData(model)
    data.time = 9.87654
    of_model, of_option, of_data = (_c_type(structs[name], structs) for name in ("mjModel", "mjOption", "mjData"))
    offsets = {}
    for owner, struct, arrays in (model, of_model, _MODEL_ARRAYS), (data, of_data, _DATA_ARRAYS):
        for name, dtype in arrays.items():
            offsets[name], array = getattr(struct, name).offset, getattr(owner, name)
            found = ctypes.c_void_p.from_address(owner._address + offsets[name]).value
            _require(found == array.ctypes.data and array.dtype == dtype, f"{name} is not where it is declared")
    for owner, name, offset, value in [
        (model, "timestep", of_model.opt.offset + of_option.timestep.offset, model.opt.timestep),
        (model, "o_margin", of_model.opt.offset + of_option.o_margin.offset, model.opt.o_margin),
        (data, "time", of_data.time.offset, data.time),
    ]:
        offsets[name] = offset
        found_value = ctypes.c_double.from_address(owner._address + offset).value
        _require(found_value == value, f"{name} is not where it is declared")
    for name in "nmesh", "npair":
        offsets[name] = getattr(of_model, name).offset
        _require(
            ctypes.c_int.from_address(model._address + offsets[name]).value == 1, f"{name} is not where it is declared"
        )
    return offsets


def _check_interface(folder: Path, structs: Any) -> None:
    headers = re.sub(r"\s", "", "".join(path.read_text("utf-8") for path in folder.glob("include/mujoco/*.h")))
    for declaration in _DECLARATIONS:
        _require(declaration.replace(" ", "") in headers, f"its headers lack `{declaration}`")
    fields = [(field.name, str(field.type)) for field in structs["mjPreContact"].fields]
    _require(fields == _PRE_CONTACT, "mjPreContact has other fields")
    values = [int(getattr(mujoco.mjtGeom, f"mjGEOM_{name}")) for name in _GEOM_TYPES]
    _require(values == list(range(2, 8)), "its types of geom have other numbers")


@functools.cache
def verified_layout() -> dict[str, int]:
    """The fields of `Layout` in `hook.rs`."""
    folder = Path(mujoco.__file__).parent
    files = [path for name in ("libmujoco.so*", "libmujoco.*dylib", "mujoco.dll") for path in folder.glob(name)]
    _require(len(files) == 1, f"its library is not in {folder}")
    try:
        from mujoco.introspect.structs import STRUCTS

        _check_interface(folder, STRUCTS)
        # ctypes never unloads a library.
        library = ctypes.CDLL(str(files[0]))
        _require(library.mj_version() == mujoco.mj_version(), "its bindings use another library")
        return {
            "table": ctypes.addressof(ctypes.c_void_p.in_dll(library, "mjCOLLISIONFUNC")),
            "max_contact": ctypes.cast(library.mj_maxContact, ctypes.c_void_p).value or 0,
            "geom_types": int(mujoco.mjtGeom.mjNGEOMTYPES),
            **_offsets(STRUCTS),
        }
    except (ImportError, AttributeError, KeyError, ValueError, OSError) as error:
        raise LayoutError(f"obbtree cannot attach to MuJoCo {mujoco.__version__}: {error!r}") from error
