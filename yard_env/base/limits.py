"""The largest input that is accepted. Below these, every tick and sum fits in 64 bits."""

MAX_BAYS = 2_000
MAX_CRANES = 16
MAX_CONTAINERS = 100_000
MAX_SUB_TOURS = 5_000
MAX_TYPES = MAX_SUB_TOURS  # that the load plan wants; others are only in the way
MAX_ROWS = 128
MAX_TIERS = 128
MAX_SLOTS = 2_000_000  # bays × rows × tiers
MAX_QUAY_CRANES = 16
MAX_TRUCKS = 1_000  # of one quay crane
MAX_CALLS = 30_000  # A slot of a stack names a call in 16 bits.
MAX_ARRIVAL = 10**9  # the last tick of a call's window, and the ticks of notice
MAX_DAY = 10**7  # the ticks over which a recipe books its calls
MAX_DURATION = 10_000  # in ticks: a lift, a delay, a rehandle, a load, a truck's trip and each motion time
MAX_POINTS = 2_000_000  # bays × bay_time
MAX_TICK_SECONDS = 3_600
MAX_TICK = 10**12
MAX_WEIGHT = 10**6
MAX_GATE_WEIGHTS = 9 * 10**6  # the ship's and all the calls' together; times MAX_TICK it is under 2**63
MAX_SEED = 2**64 - 1
DRAWN_SEEDS = 2**63 - 1  # A seed that is drawn at random is under this.
MAX_SECONDS = 10**6  # of a time limit
MAX_ENVS = 65_536  # in one batch
MAX_THREADS = 256  # that step one batch
MAX_NAME_LENGTH = 200
MAX_FILE_BYTES = 64 * 2**20
