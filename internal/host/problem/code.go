package problem

// Code says, for programs, why something was refused. docs/programmers/api.md has each one's meaning.
type Code string

// The codes with which a therapist or a script is refused.
const (
	BadRequest   Code = "bad_request"
	BadFile      Code = "bad_file"
	OutOfRange   Code = "out_of_range"
	Unauthorized Code = "unauthorized"
	Forbidden    Code = "forbidden"
	NotFound     Code = "not_found"
	ZoneEmpty    Code = "zone_empty"
	NotSilent    Code = "not_silent"
	SessionOver  Code = "session_over"
	SetRunning   Code = "set_running"
	NoSet        Code = "no_set"
	NotReady     Code = "not_ready"
	Stale        Code = "stale"
	Held         Code = "held"
	Resting      Code = "resting"
	TooSlow      Code = "too_slow"
	RecordingOff Code = "recording_off"
	RecordOpen   Code = "record_open"
	Locked       Code = "locked"
	Limit        Code = "limit"
	TooLarge     Code = "too_large"
	NoWebSocket  Code = "no_websocket"
	NotSaved     Code = "not_saved"
)

// The codes with which a device is sent away.
const (
	BadLink    Code = "bad_link"
	Removed    Code = "removed"
	Replaced   Code = "replaced"
	InUse      Code = "in_use"
	Version    Code = "version"
	BadMessage Code = "bad_message"
	Full       Code = "full"
	TooFast    Code = "too_fast"
	Restarting Code = "restarting"
)
