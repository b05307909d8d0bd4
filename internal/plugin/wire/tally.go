package wire

// The places in a step's tally. docs/protocol.md says what each counts.
const (
	Seconds = iota
	Epochs
	Gradients
	Proxes
	Products
	Solves
	Rounds
	Sent

	// The rest tell apart what differs in work.

	Values        // of f, alone or with a gradient
	ValuesAlone   // these are also in Epochs
	BlockEpochs   // the part of Epochs that single blocks' gradients make up
	Scans         // passes over K's entries other than products
	DualFactors   // factorisations of a matrix like KKᵀ
	ProxFactors   // of I + t∇²f
	ProxSolves    // with that; these are also in Solves and Epochs
	PrimalFactors // of ∇²F + KᵀK and the like
	PrimalSolves  // with that; these are also in Solves and Epochs
	Declared      // the plugin's own multiplications
	Transforms    // of the image, to solve a system
	TallyLength
)

// ShortTally is how many totals a plugin sends unless it says otherwise.
const ShortTally = Sent + 1

// MaxWatched is how many numbers of its own a plugin may send with each step.
const MaxWatched = 16

// Tally holds the totals since a run began.
type Tally [TallyLength]float64
