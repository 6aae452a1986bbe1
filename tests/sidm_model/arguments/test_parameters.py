"""Each Param class converts quantities, copies cleanly and refuses misspelt names."""

import copy
import pickle

import astropy.units as u
import param
import pytest

from sidm_model import Halo, InputError, ThermalRelic, YukawaModel
from sidm_model.halo import median_concentration
from tests.sidm_model.arguments.catalog import CLASSES, SAMPLES
from tests.sidm_model.arguments.test_every_call import PACKAGES, quantity

each_class = pytest.mark.parametrize(
    "cls", [cls for cls in CLASSES if issubclass(cls, param.Parameterized)]
)
each_copy = pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))]
)


def numbers_of(cls):
    return [name for name in cls.param if isinstance(cls.param[name], param.Number)]


@each_class
@pytest.mark.parametrize("package", PACKAGES)
def test_parameters_take_quantities(cls, package):
    for name in numbers_of(cls):
        given = quantity(package, name, SAMPLES[name])
        made, assigned, updated = cls(**{name: given}), cls(), cls()
        setattr(assigned, name, given)
        updated.param.update(**{name: given})
        for thing in (made, assigned, updated):
            with pytest.raises(InputError, match=f"{name} must be"):
                setattr(thing, name, PACKAGES[package](1.0, "A"))
            assert type(getattr(thing, name)) is float
            assert getattr(thing, name) == pytest.approx(SAMPLES[name], rel=1e-4)


@each_class
@each_copy
def test_a_copy_stands_alone(cls, duplicate):
    name = numbers_of(cls)[0]
    original = cls(**{name: SAMPLES[name]})
    original.label = "mine"
    before, twin = original.param.values(), duplicate(original)
    assert (type(twin), twin.label) == (cls, "mine")
    for key, value in twin.param.values().items():
        if isinstance(value, YukawaModel):
            assert value is not before[key] and value.param.values() == before[key].param.values()
        else:
            assert value == before[key]
    seen = []
    original.param.watch(seen.append, name)
    setattr(twin, name, 2 * SAMPLES[name])
    assert (original.param.values(), seen) == (before, [])


@each_class
def test_near_misses_are_refused_and_other_attributes_kept(cls):
    thing = cls()
    for name in set(cls.param) - {"name"}:
        misses = {name.upper(), name[:-1], name + "s", name.replace("_", ""), name + "_kev"}
        misses = {
            miss for miss in misses if miss != name and not miss.endswith(("v_kev", "kms_kev"))
        }
        for miss in misses - {"m200_msun_kev", "age_gyr_kev"}:
            with pytest.raises(InputError, match=f"Did you mean {name}"):
                setattr(thing, miss, 1.0)
    for own in ("label", "color", "notes", "m_phi_label", "concentration_err", "id", "n", "tag"):
        setattr(thing, own, "mine")
        assert getattr(thing, own) == "mine"


@pytest.mark.parametrize(
    ("cls", "miss", "meant"),
    [
        (YukawaModel, "m_phi", "m_phi_mev"),
        (YukawaModel, "m_phi_gev", "m_phi_mev"),
        (YukawaModel, "m_chi", "m_x_gev"),
        (YukawaModel, "alpah", "alpha"),
        (ThermalRelic, "T_kd", "t_kd_mev"),
        (Halo, "M200", "m200_msun"),
        (Halo, "age", "age_gyr"),
    ],
)
def test_the_meant_name_is_given(cls, miss, meant):
    for attempt in (lambda: setattr(cls(), miss, 5), lambda: cls(**{miss: 5})):
        with pytest.raises(InputError, match=f"no parameter {miss}. Did you mean {meant}"):
            attempt()


def test_decoupling_may_be_a_temperature():
    assert ThermalRelic(t_kd_mev=1.160452e10 * u.K).t_kd_mev == pytest.approx(1)


@each_copy
def test_the_concentration_follows_the_mass_until_it_is_given(duplicate):
    halo, seen = duplicate(Halo()), []
    halo.param.watch(lambda _: seen.append(halo.concentration), "m200_msun")
    halo.m200_msun = 1e14 * u.Msun
    halo.param.update(m200_msun=1e12)
    assert seen == [median_concentration(1e14), median_concentration(1e12)]
    halo.param.update(concentration=20, m200_msun=1e9)
    for given in (halo, duplicate(Halo(concentration=20))):
        given.m200_msun = 1e11
        assert given.concentration == 20
