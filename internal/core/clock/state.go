package clock

// State is how far a follower has come in synchronising.
type State uint8

// The states. Their numbers travel on the wire.
const (
	Init          State = iota // no leader yet
	Connected                  // a leader, but too few exchanges
	Synced                     // ready to play
	DriftDetected              // the estimate jumped or the bound was contradicted
	Disconnected               // three requests in a row went unanswered
	Error                      // the peer cannot be used, such as for its protocol version
)

// String returns the state's name, as events and the API give it.
func (s State) String() string {
	names := [...]string{"init", "connected", "synced", "drift detected", "disconnected", "error"}
	if int(s) >= len(names) {
		return "unknown"
	}
	return names[s]
}
