import pytest

from precast_cli.study.machine import distinct_models, model_in

X86 = "processor\t: 0\ncpu family\t: {}\nmodel\t\t: 2\nmodel name\t: AMD  EPYC\n\nprocessor\t: 1\nmodel\t\t: 9\n"


@pytest.mark.parametrize(
    ("cpuinfo", "expected"),
    [
        (X86.format(26), "AMD EPYC (family 26, model 2)"),
        (X86.format(23), "AMD EPYC (family 23, model 2)"),
        ("processor\t: 0\nmodel name\t: ARMv7 Processor rev 4 (v7l)\n", "ARMv7 Processor rev 4 (v7l)"),
        ("processor\t: 0\nCPU part\t: 0xd0c\n", None),
    ],
)
def test_generations_of_one_name_are_told_apart(cpuinfo, expected):
    assert model_in(cpuinfo) == expected


def test_a_name_without_numbers_is_no_other_processor():
    new, old = model_in(X86.format(26)), model_in(X86.format(23))
    assert distinct_models(["AMD EPYC", new, new]) == [new]
    assert distinct_models([new, "AMD EPYC", old, "AMD"]) == ["AMD", old, new]
