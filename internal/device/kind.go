package device

// Kind is the API's word for what a device is. It is shown, and decides nothing.
type Kind string

// The kinds.
const (
	Local  Kind = "local" // the console's own computer
	Page   Kind = "page"
	Unit   Kind = "unit"
	Pulser Kind = "pulser"
)
