from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Alias(_message.Message):
    __slots__ = ["citation", "form", "name", "note", "title"]
    CITATION_FIELD_NUMBER: _ClassVar[int]
    FORM_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    TITLE_FIELD_NUMBER: _ClassVar[int]
    citation: str
    form: str
    name: str
    note: str
    title: str
    def __init__(self, name: _Optional[str] = ..., title: _Optional[str] = ..., citation: _Optional[str] = ..., note: _Optional[str] = ..., form: _Optional[str] = ...) -> None: ...

class ApplyReply(_message.Message):
    __slots__ = ["carried", "declined", "has_variables", "measure", "reflection", "tally", "vectors", "warning"]
    CARRIED_FIELD_NUMBER: _ClassVar[int]
    DECLINED_FIELD_NUMBER: _ClassVar[int]
    HAS_VARIABLES_FIELD_NUMBER: _ClassVar[int]
    MEASURE_FIELD_NUMBER: _ClassVar[int]
    REFLECTION_FIELD_NUMBER: _ClassVar[int]
    TALLY_FIELD_NUMBER: _ClassVar[int]
    VECTORS_FIELD_NUMBER: _ClassVar[int]
    WARNING_FIELD_NUMBER: _ClassVar[int]
    carried: _containers.RepeatedScalarFieldContainer[int]
    declined: str
    has_variables: bool
    measure: MeasureReply
    reflection: float
    tally: bytes
    vectors: bytes
    warning: str
    def __init__(self, declined: _Optional[str] = ..., vectors: _Optional[bytes] = ..., carried: _Optional[_Iterable[int]] = ..., reflection: _Optional[float] = ..., has_variables: bool = ..., measure: _Optional[_Union[MeasureReply, _Mapping]] = ..., tally: _Optional[bytes] = ..., warning: _Optional[str] = ...) -> None: ...

class ApplyRequest(_message.Message):
    __slots__ = ["begin", "measure", "region", "restraint", "step", "vectors"]
    BEGIN_FIELD_NUMBER: _ClassVar[int]
    MEASURE_FIELD_NUMBER: _ClassVar[int]
    REGION_FIELD_NUMBER: _ClassVar[int]
    RESTRAINT_FIELD_NUMBER: _ClassVar[int]
    STEP_FIELD_NUMBER: _ClassVar[int]
    VECTORS_FIELD_NUMBER: _ClassVar[int]
    begin: bool
    measure: MeasureRequest
    region: _containers.RepeatedScalarFieldContainer[float]
    restraint: bytes
    step: bool
    vectors: bytes
    def __init__(self, vectors: _Optional[bytes] = ..., begin: bool = ..., region: _Optional[_Iterable[float]] = ..., restraint: _Optional[bytes] = ..., step: bool = ..., measure: _Optional[_Union[MeasureRequest, _Mapping]] = ...) -> None: ...

class Array(_message.Message):
    __slots__ = ["length", "offset", "path"]
    LENGTH_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    length: int
    offset: int
    path: str
    def __init__(self, path: _Optional[str] = ..., offset: _Optional[int] = ..., length: _Optional[int] = ...) -> None: ...

class Constants(_message.Message):
    __slots__ = ["agent_l", "alpha", "block_l", "each_block_l", "l", "majorant", "max_alpha", "mean_block_l", "mixing_min", "mixing_second", "mu", "norm", "norm_k2", "restraint"]
    AGENT_L_FIELD_NUMBER: _ClassVar[int]
    ALPHA_FIELD_NUMBER: _ClassVar[int]
    BLOCK_L_FIELD_NUMBER: _ClassVar[int]
    EACH_BLOCK_L_FIELD_NUMBER: _ClassVar[int]
    L_FIELD_NUMBER: _ClassVar[int]
    MAJORANT_FIELD_NUMBER: _ClassVar[int]
    MAX_ALPHA_FIELD_NUMBER: _ClassVar[int]
    MEAN_BLOCK_L_FIELD_NUMBER: _ClassVar[int]
    MIXING_MIN_FIELD_NUMBER: _ClassVar[int]
    MIXING_SECOND_FIELD_NUMBER: _ClassVar[int]
    MU_FIELD_NUMBER: _ClassVar[int]
    NORM_FIELD_NUMBER: _ClassVar[int]
    NORM_K2_FIELD_NUMBER: _ClassVar[int]
    RESTRAINT_FIELD_NUMBER: _ClassVar[int]
    agent_l: _containers.RepeatedScalarFieldContainer[float]
    alpha: float
    block_l: float
    each_block_l: _containers.RepeatedScalarFieldContainer[float]
    l: float
    majorant: _containers.RepeatedScalarFieldContainer[float]
    max_alpha: float
    mean_block_l: float
    mixing_min: float
    mixing_second: float
    mu: float
    norm: float
    norm_k2: float
    restraint: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, l: _Optional[float] = ..., norm_k2: _Optional[float] = ..., alpha: _Optional[float] = ..., max_alpha: _Optional[float] = ..., block_l: _Optional[float] = ..., mean_block_l: _Optional[float] = ..., norm: _Optional[float] = ..., agent_l: _Optional[_Iterable[float]] = ..., mu: _Optional[float] = ..., each_block_l: _Optional[_Iterable[float]] = ..., mixing_min: _Optional[float] = ..., mixing_second: _Optional[float] = ..., majorant: _Optional[_Iterable[float]] = ..., restraint: _Optional[_Iterable[float]] = ...) -> None: ...

class DescribeRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class Description(_message.Message):
    __slots__ = ["aliases", "citation", "condition", "diagonal_steps", "factors", "forms", "full_gradient_only", "has_paper_steps", "has_region", "name", "needs", "network", "params", "proved", "ranges", "rate", "reads", "reusable", "same_as", "same_as_form", "shell_version", "sources", "step_rule", "summary", "takes_shell", "title", "whole_solver"]
    ALIASES_FIELD_NUMBER: _ClassVar[int]
    CITATION_FIELD_NUMBER: _ClassVar[int]
    CONDITION_FIELD_NUMBER: _ClassVar[int]
    DIAGONAL_STEPS_FIELD_NUMBER: _ClassVar[int]
    FACTORS_FIELD_NUMBER: _ClassVar[int]
    FORMS_FIELD_NUMBER: _ClassVar[int]
    FULL_GRADIENT_ONLY_FIELD_NUMBER: _ClassVar[int]
    HAS_PAPER_STEPS_FIELD_NUMBER: _ClassVar[int]
    HAS_REGION_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NEEDS_FIELD_NUMBER: _ClassVar[int]
    NETWORK_FIELD_NUMBER: _ClassVar[int]
    PARAMS_FIELD_NUMBER: _ClassVar[int]
    PROVED_FIELD_NUMBER: _ClassVar[int]
    RANGES_FIELD_NUMBER: _ClassVar[int]
    RATE_FIELD_NUMBER: _ClassVar[int]
    READS_FIELD_NUMBER: _ClassVar[int]
    REUSABLE_FIELD_NUMBER: _ClassVar[int]
    SAME_AS_FIELD_NUMBER: _ClassVar[int]
    SAME_AS_FORM_FIELD_NUMBER: _ClassVar[int]
    SHELL_VERSION_FIELD_NUMBER: _ClassVar[int]
    SOURCES_FIELD_NUMBER: _ClassVar[int]
    STEP_RULE_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    TAKES_SHELL_FIELD_NUMBER: _ClassVar[int]
    TITLE_FIELD_NUMBER: _ClassVar[int]
    WHOLE_SOLVER_FIELD_NUMBER: _ClassVar[int]
    aliases: _containers.RepeatedCompositeFieldContainer[Alias]
    citation: str
    condition: str
    diagonal_steps: bool
    factors: bool
    forms: _containers.RepeatedScalarFieldContainer[str]
    full_gradient_only: bool
    has_paper_steps: bool
    has_region: bool
    name: str
    needs: _containers.RepeatedScalarFieldContainer[str]
    network: bool
    params: _containers.RepeatedCompositeFieldContainer[Param]
    proved: _containers.RepeatedScalarFieldContainer[str]
    ranges: _containers.RepeatedCompositeFieldContainer[Range]
    rate: Rate
    reads: _containers.RepeatedScalarFieldContainer[str]
    reusable: bool
    same_as: str
    same_as_form: str
    shell_version: int
    sources: _containers.RepeatedScalarFieldContainer[str]
    step_rule: str
    summary: str
    takes_shell: bool
    title: str
    whole_solver: bool
    def __init__(self, name: _Optional[str] = ..., title: _Optional[str] = ..., summary: _Optional[str] = ..., citation: _Optional[str] = ..., params: _Optional[_Iterable[_Union[Param, _Mapping]]] = ..., step_rule: _Optional[str] = ..., condition: _Optional[str] = ..., forms: _Optional[_Iterable[str]] = ..., network: bool = ..., proved: _Optional[_Iterable[str]] = ..., full_gradient_only: bool = ..., factors: bool = ..., has_paper_steps: bool = ..., has_region: bool = ..., aliases: _Optional[_Iterable[_Union[Alias, _Mapping]]] = ..., needs: _Optional[_Iterable[str]] = ..., whole_solver: bool = ..., takes_shell: bool = ..., shell_version: _Optional[int] = ..., diagonal_steps: bool = ..., rate: _Optional[_Union[Rate, _Mapping]] = ..., same_as: _Optional[str] = ..., same_as_form: _Optional[str] = ..., ranges: _Optional[_Iterable[_Union[Range, _Mapping]]] = ..., reads: _Optional[_Iterable[str]] = ..., reusable: bool = ..., sources: _Optional[_Iterable[str]] = ...) -> None: ...

class Gradient(_message.Message):
    __slots__ = ["batch", "horizon", "kind", "mu", "reshuffle", "schedule", "seed"]
    BATCH_FIELD_NUMBER: _ClassVar[int]
    HORIZON_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    MU_FIELD_NUMBER: _ClassVar[int]
    RESHUFFLE_FIELD_NUMBER: _ClassVar[int]
    SCHEDULE_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    batch: int
    horizon: int
    kind: str
    mu: float
    reshuffle: bool
    schedule: str
    seed: int
    def __init__(self, kind: _Optional[str] = ..., batch: _Optional[int] = ..., reshuffle: bool = ..., seed: _Optional[int] = ..., schedule: _Optional[str] = ..., horizon: _Optional[int] = ..., mu: _Optional[float] = ...) -> None: ...

class Loss(_message.Message):
    __slots__ = ["a", "blocks", "delta", "gram", "gram_constant", "gram_linear", "kind", "linear", "ridge", "ridge_weights", "row_weights", "scale", "target"]
    A_FIELD_NUMBER: _ClassVar[int]
    BLOCKS_FIELD_NUMBER: _ClassVar[int]
    DELTA_FIELD_NUMBER: _ClassVar[int]
    GRAM_CONSTANT_FIELD_NUMBER: _ClassVar[int]
    GRAM_FIELD_NUMBER: _ClassVar[int]
    GRAM_LINEAR_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    LINEAR_FIELD_NUMBER: _ClassVar[int]
    RIDGE_FIELD_NUMBER: _ClassVar[int]
    RIDGE_WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    ROW_WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    SCALE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    a: Matrix
    blocks: int
    delta: float
    gram: Matrix
    gram_constant: float
    gram_linear: Array
    kind: str
    linear: Array
    ridge: float
    ridge_weights: Array
    row_weights: Array
    scale: float
    target: Array
    def __init__(self, kind: _Optional[str] = ..., a: _Optional[_Union[Matrix, _Mapping]] = ..., target: _Optional[_Union[Array, _Mapping]] = ..., gram: _Optional[_Union[Matrix, _Mapping]] = ..., gram_linear: _Optional[_Union[Array, _Mapping]] = ..., gram_constant: _Optional[float] = ..., scale: _Optional[float] = ..., ridge: _Optional[float] = ..., delta: _Optional[float] = ..., linear: _Optional[_Union[Array, _Mapping]] = ..., blocks: _Optional[int] = ..., ridge_weights: _Optional[_Union[Array, _Mapping]] = ..., row_weights: _Optional[_Union[Array, _Mapping]] = ...) -> None: ...

class Matrix(_message.Message):
    __slots__ = ["cols", "columns", "operator", "parts", "row_starts", "rows", "values"]
    COLS_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    OPERATOR_FIELD_NUMBER: _ClassVar[int]
    PARTS_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    ROW_STARTS_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    cols: int
    columns: Array
    operator: Operator
    parts: _containers.RepeatedCompositeFieldContainer[Matrix]
    row_starts: Array
    rows: int
    values: Array
    def __init__(self, rows: _Optional[int] = ..., cols: _Optional[int] = ..., values: _Optional[_Union[Array, _Mapping]] = ..., row_starts: _Optional[_Union[Array, _Mapping]] = ..., columns: _Optional[_Union[Array, _Mapping]] = ..., operator: _Optional[_Union[Operator, _Mapping]] = ..., parts: _Optional[_Iterable[_Union[Matrix, _Mapping]]] = ...) -> None: ...

class MeasureReply(_message.Message):
    __slots__ = ["distances", "variables"]
    DISTANCES_FIELD_NUMBER: _ClassVar[int]
    VARIABLES_FIELD_NUMBER: _ClassVar[int]
    distances: bytes
    variables: bytes
    def __init__(self, variables: _Optional[bytes] = ..., distances: _Optional[bytes] = ...) -> None: ...

class MeasureRequest(_message.Message):
    __slots__ = ["differences", "states"]
    DIFFERENCES_FIELD_NUMBER: _ClassVar[int]
    STATES_FIELD_NUMBER: _ClassVar[int]
    differences: bytes
    states: bytes
    def __init__(self, states: _Optional[bytes] = ..., differences: _Optional[bytes] = ...) -> None: ...

class Operator(_message.Message):
    __slots__ = ["arrays", "basis", "factor", "height", "name", "narrow", "numbers", "row_scale", "views", "width", "words", "work"]
    class ArraysEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: Matrix
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[Matrix, _Mapping]] = ...) -> None: ...
    class NumbersEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    class WordsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    ARRAYS_FIELD_NUMBER: _ClassVar[int]
    BASIS_FIELD_NUMBER: _ClassVar[int]
    FACTOR_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NARROW_FIELD_NUMBER: _ClassVar[int]
    NUMBERS_FIELD_NUMBER: _ClassVar[int]
    ROW_SCALE_FIELD_NUMBER: _ClassVar[int]
    VIEWS_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    WORDS_FIELD_NUMBER: _ClassVar[int]
    WORK_FIELD_NUMBER: _ClassVar[int]
    arrays: _containers.MessageMap[str, Matrix]
    basis: str
    factor: float
    height: int
    name: str
    narrow: bool
    numbers: _containers.ScalarMap[str, float]
    row_scale: Array
    views: int
    width: int
    words: _containers.ScalarMap[str, str]
    work: int
    def __init__(self, name: _Optional[str] = ..., height: _Optional[int] = ..., width: _Optional[int] = ..., numbers: _Optional[_Mapping[str, float]] = ..., words: _Optional[_Mapping[str, str]] = ..., arrays: _Optional[_Mapping[str, Matrix]] = ..., factor: _Optional[float] = ..., row_scale: _Optional[_Union[Array, _Mapping]] = ..., basis: _Optional[str] = ..., narrow: bool = ..., views: _Optional[int] = ..., work: _Optional[int] = ...) -> None: ...

class Param(_message.Message):
    __slots__ = ["default_rule", "doc", "name"]
    DEFAULT_RULE_FIELD_NUMBER: _ClassVar[int]
    DOC_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    default_rule: str
    doc: str
    name: str
    def __init__(self, name: _Optional[str] = ..., doc: _Optional[str] = ..., default_rule: _Optional[str] = ...) -> None: ...

class Penalty(_message.Message):
    __slots__ = ["counts", "group_members", "group_starts", "kind", "lower", "scale", "shape", "shift", "size", "terms", "upper", "weight", "weights"]
    COUNTS_FIELD_NUMBER: _ClassVar[int]
    GROUP_MEMBERS_FIELD_NUMBER: _ClassVar[int]
    GROUP_STARTS_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    LOWER_FIELD_NUMBER: _ClassVar[int]
    SCALE_FIELD_NUMBER: _ClassVar[int]
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    SHIFT_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    TERMS_FIELD_NUMBER: _ClassVar[int]
    UPPER_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    counts: Array
    group_members: Array
    group_starts: Array
    kind: str
    lower: Array
    scale: Array
    shape: float
    shift: Array
    size: int
    terms: _containers.RepeatedCompositeFieldContainer[Penalty]
    upper: Array
    weight: float
    weights: Array
    def __init__(self, kind: _Optional[str] = ..., weight: _Optional[float] = ..., weights: _Optional[_Union[Array, _Mapping]] = ..., shape: _Optional[float] = ..., lower: _Optional[_Union[Array, _Mapping]] = ..., upper: _Optional[_Union[Array, _Mapping]] = ..., group_starts: _Optional[_Union[Array, _Mapping]] = ..., group_members: _Optional[_Union[Array, _Mapping]] = ..., scale: _Optional[_Union[Array, _Mapping]] = ..., size: _Optional[int] = ..., shift: _Optional[_Union[Array, _Mapping]] = ..., counts: _Optional[_Union[Array, _Mapping]] = ..., terms: _Optional[_Iterable[_Union[Penalty, _Mapping]]] = ...) -> None: ...

class Problem(_message.Message):
    __slots__ = ["agents", "b", "d", "height", "loss", "mixing", "n", "on_operators", "own", "penalty", "rhs", "width"]
    AGENTS_FIELD_NUMBER: _ClassVar[int]
    B_FIELD_NUMBER: _ClassVar[int]
    D_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    LOSS_FIELD_NUMBER: _ClassVar[int]
    MIXING_FIELD_NUMBER: _ClassVar[int]
    N_FIELD_NUMBER: _ClassVar[int]
    ON_OPERATORS_FIELD_NUMBER: _ClassVar[int]
    OWN_FIELD_NUMBER: _ClassVar[int]
    PENALTY_FIELD_NUMBER: _ClassVar[int]
    RHS_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    agents: _containers.RepeatedCompositeFieldContainer[Problem]
    b: Matrix
    d: Matrix
    height: int
    loss: Loss
    mixing: Matrix
    n: int
    on_operators: bool
    own: Penalty
    penalty: Penalty
    rhs: Array
    width: int
    def __init__(self, n: _Optional[int] = ..., loss: _Optional[_Union[Loss, _Mapping]] = ..., b: _Optional[_Union[Matrix, _Mapping]] = ..., penalty: _Optional[_Union[Penalty, _Mapping]] = ..., d: _Optional[_Union[Matrix, _Mapping]] = ..., rhs: _Optional[_Union[Array, _Mapping]] = ..., agents: _Optional[_Iterable[_Union[Problem, _Mapping]]] = ..., mixing: _Optional[_Union[Matrix, _Mapping]] = ..., own: _Optional[_Union[Penalty, _Mapping]] = ..., height: _Optional[int] = ..., width: _Optional[int] = ..., on_operators: bool = ...) -> None: ...

class Range(_message.Message):
    __slots__ = ["high", "low", "name", "rule", "whole"]
    HIGH_FIELD_NUMBER: _ClassVar[int]
    LOW_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    WHOLE_FIELD_NUMBER: _ClassVar[int]
    high: float
    low: float
    name: str
    rule: str
    whole: bool
    def __init__(self, name: _Optional[str] = ..., low: _Optional[float] = ..., high: _Optional[float] = ..., whole: bool = ..., rule: _Optional[str] = ...) -> None: ...

class Rate(_message.Message):
    __slots__ = ["averaged", "of_distance", "power"]
    AVERAGED_FIELD_NUMBER: _ClassVar[int]
    OF_DISTANCE_FIELD_NUMBER: _ClassVar[int]
    POWER_FIELD_NUMBER: _ClassVar[int]
    averaged: bool
    of_distance: bool
    power: float
    def __init__(self, power: _Optional[float] = ..., averaged: bool = ..., of_distance: bool = ...) -> None: ...

class Shell(_message.Message):
    __slots__ = ["accelerate", "afresh", "factor_work", "reweight", "step_work", "weight"]
    ACCELERATE_FIELD_NUMBER: _ClassVar[int]
    AFRESH_FIELD_NUMBER: _ClassVar[int]
    FACTOR_WORK_FIELD_NUMBER: _ClassVar[int]
    REWEIGHT_FIELD_NUMBER: _ClassVar[int]
    STEP_WORK_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    accelerate: str
    afresh: bool
    factor_work: float
    reweight: bool
    step_work: float
    weight: float
    def __init__(self, accelerate: _Optional[str] = ..., reweight: bool = ..., weight: _Optional[float] = ..., afresh: bool = ..., step_work: _Optional[float] = ..., factor_work: _Optional[float] = ...) -> None: ...

class SolveReply(_message.Message):
    __slots__ = ["dual", "gave_up", "primal", "start"]
    DUAL_FIELD_NUMBER: _ClassVar[int]
    GAVE_UP_FIELD_NUMBER: _ClassVar[int]
    PRIMAL_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    dual: bytes
    gave_up: str
    primal: bytes
    start: StartReply
    def __init__(self, start: _Optional[_Union[StartReply, _Mapping]] = ..., primal: _Optional[bytes] = ..., dual: _Optional[bytes] = ..., gave_up: _Optional[str] = ...) -> None: ...

class SolveRequest(_message.Message):
    __slots__ = ["start", "tol"]
    START_FIELD_NUMBER: _ClassVar[int]
    TOL_FIELD_NUMBER: _ClassVar[int]
    start: StartRequest
    tol: float
    def __init__(self, start: _Optional[_Union[StartRequest, _Mapping]] = ..., tol: _Optional[float] = ...) -> None: ...

class StartReply(_message.Message):
    __slots__ = ["carries", "declined", "has_decrease", "has_lyapunov", "has_metric", "in_place", "kernels", "outside_condition", "params", "seconds", "solver", "threads", "totals", "translates", "twin_params", "watched"]
    class ParamsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    class TwinParamsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    CARRIES_FIELD_NUMBER: _ClassVar[int]
    DECLINED_FIELD_NUMBER: _ClassVar[int]
    HAS_DECREASE_FIELD_NUMBER: _ClassVar[int]
    HAS_LYAPUNOV_FIELD_NUMBER: _ClassVar[int]
    HAS_METRIC_FIELD_NUMBER: _ClassVar[int]
    IN_PLACE_FIELD_NUMBER: _ClassVar[int]
    KERNELS_FIELD_NUMBER: _ClassVar[int]
    OUTSIDE_CONDITION_FIELD_NUMBER: _ClassVar[int]
    PARAMS_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    SOLVER_FIELD_NUMBER: _ClassVar[int]
    THREADS_FIELD_NUMBER: _ClassVar[int]
    TOTALS_FIELD_NUMBER: _ClassVar[int]
    TRANSLATES_FIELD_NUMBER: _ClassVar[int]
    TWIN_PARAMS_FIELD_NUMBER: _ClassVar[int]
    WATCHED_FIELD_NUMBER: _ClassVar[int]
    carries: bool
    declined: str
    has_decrease: bool
    has_lyapunov: bool
    has_metric: bool
    in_place: bool
    kernels: str
    outside_condition: bool
    params: _containers.ScalarMap[str, float]
    seconds: float
    solver: str
    threads: int
    totals: int
    translates: bool
    twin_params: _containers.ScalarMap[str, float]
    watched: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, declined: _Optional[str] = ..., params: _Optional[_Mapping[str, float]] = ..., outside_condition: bool = ..., seconds: _Optional[float] = ..., has_metric: bool = ..., solver: _Optional[str] = ..., kernels: _Optional[str] = ..., threads: _Optional[int] = ..., totals: _Optional[int] = ..., watched: _Optional[_Iterable[str]] = ..., carries: bool = ..., has_lyapunov: bool = ..., has_decrease: bool = ..., twin_params: _Optional[_Mapping[str, float]] = ..., translates: bool = ..., in_place: bool = ...) -> None: ...

class StartRequest(_message.Message):
    __slots__ = ["constants", "dual", "form", "gradient", "paper_steps", "params", "primal", "problem", "region", "shell", "solver", "solver_tol", "state", "totals"]
    class ParamsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    CONSTANTS_FIELD_NUMBER: _ClassVar[int]
    DUAL_FIELD_NUMBER: _ClassVar[int]
    FORM_FIELD_NUMBER: _ClassVar[int]
    GRADIENT_FIELD_NUMBER: _ClassVar[int]
    PAPER_STEPS_FIELD_NUMBER: _ClassVar[int]
    PARAMS_FIELD_NUMBER: _ClassVar[int]
    PRIMAL_FIELD_NUMBER: _ClassVar[int]
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    REGION_FIELD_NUMBER: _ClassVar[int]
    SHELL_FIELD_NUMBER: _ClassVar[int]
    SOLVER_FIELD_NUMBER: _ClassVar[int]
    SOLVER_TOL_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    TOTALS_FIELD_NUMBER: _ClassVar[int]
    constants: Constants
    dual: bytes
    form: str
    gradient: Gradient
    paper_steps: bool
    params: _containers.ScalarMap[str, float]
    primal: bytes
    problem: Problem
    region: _containers.RepeatedScalarFieldContainer[float]
    shell: Shell
    solver: str
    solver_tol: float
    state: Array
    totals: int
    def __init__(self, problem: _Optional[_Union[Problem, _Mapping]] = ..., form: _Optional[str] = ..., gradient: _Optional[_Union[Gradient, _Mapping]] = ..., constants: _Optional[_Union[Constants, _Mapping]] = ..., params: _Optional[_Mapping[str, float]] = ..., paper_steps: bool = ..., region: _Optional[_Iterable[float]] = ..., solver: _Optional[str] = ..., solver_tol: _Optional[float] = ..., primal: _Optional[bytes] = ..., dual: _Optional[bytes] = ..., totals: _Optional[int] = ..., shell: _Optional[_Union[Shell, _Mapping]] = ..., state: _Optional[_Union[Array, _Mapping]] = ...) -> None: ...

class StepReply(_message.Message):
    __slots__ = ["buffered", "dual", "primal", "tallies", "theory", "warning"]
    BUFFERED_FIELD_NUMBER: _ClassVar[int]
    DUAL_FIELD_NUMBER: _ClassVar[int]
    PRIMAL_FIELD_NUMBER: _ClassVar[int]
    TALLIES_FIELD_NUMBER: _ClassVar[int]
    THEORY_FIELD_NUMBER: _ClassVar[int]
    WARNING_FIELD_NUMBER: _ClassVar[int]
    buffered: bool
    dual: bytes
    primal: bytes
    tallies: bytes
    theory: bytes
    warning: str
    def __init__(self, primal: _Optional[bytes] = ..., dual: _Optional[bytes] = ..., tallies: _Optional[bytes] = ..., warning: _Optional[str] = ..., buffered: bool = ..., theory: _Optional[bytes] = ...) -> None: ...

class StepRequest(_message.Message):
    __slots__ = ["buffer", "count", "dual", "own_state", "saddle", "translated", "whole_primal"]
    BUFFER_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    DUAL_FIELD_NUMBER: _ClassVar[int]
    OWN_STATE_FIELD_NUMBER: _ClassVar[int]
    SADDLE_FIELD_NUMBER: _ClassVar[int]
    TRANSLATED_FIELD_NUMBER: _ClassVar[int]
    WHOLE_PRIMAL_FIELD_NUMBER: _ClassVar[int]
    buffer: Array
    count: int
    dual: bool
    own_state: bool
    saddle: bytes
    translated: bool
    whole_primal: bool
    def __init__(self, count: _Optional[int] = ..., whole_primal: bool = ..., dual: bool = ..., buffer: _Optional[_Union[Array, _Mapping]] = ..., own_state: bool = ..., saddle: _Optional[bytes] = ..., translated: bool = ...) -> None: ...
