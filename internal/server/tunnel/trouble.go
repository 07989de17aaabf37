package tunnel

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"antiphase/internal/host/problem"
)

// Cause says, for programs, why a tunnel is not open.
type Cause string

// The causes, in the order in which they can arise.
const (
	BadSettings    Cause = "settings"
	BadKeyFile     Cause = "key_file"
	UnknownHost    Cause = "unknown_host"
	Blocked        Cause = "blocked"
	NotSSH         Cause = "not_ssh"
	HostKeyChanged Cause = "host_key_changed"
	KeyRefused     Cause = "key_refused"
	ForwardRefused Cause = "forward_refused"
	NameTaken      Cause = "name_taken"
	NoAddress      Cause = "no_address"
	Unreachable    Cause = "address_unreachable"
	BadCertificate Cause = "certificate"
	Impostor       Cause = "impostor"
	NotIssued      Cause = "not_issued"
	Clash          Cause = "clash"
	WrongAddress   Cause = "wrong_address"
	NoWebSockets   Cause = "no_websockets"
	Lost           Cause = "lost"
)

// trouble is a failure in words that are safe to show.
type trouble struct {
	cause   Cause
	what    *problem.Problem
	offered string // the fingerprint of a host key that was refused
}

func (t *trouble) Error() string { return t.what.Message }

// fail makes each argument plain, since it may come from the host.
func fail(cause Cause, what *problem.Problem, args ...any) *trouble {
	const longest = 300
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			args[i] = plain(text, longest)
		} else if err, ok := arg.(error); ok && !errors.As(err, new(*problem.Problem)) && plain(err.Error(), longest) != err.Error() {
			args[i] = errors.New(plain(err.Error(), longest))
		}
	}
	return &trouble{cause: cause, what: what.With(args...)}
}

var escapes = regexp.MustCompile(`\x1b(\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(\x07|\x1b\\))`)

// plain makes text that may come from the host one printable line of at most that many characters.
func plain(text string, longest int) string {
	words := strings.FieldsFunc(escapes.ReplaceAllString(strings.ToValidUTF8(text, " "), ""), func(r rune) bool {
		return !unicode.IsPrint(r) || r == ' '
	})
	return fmt.Sprintf("%.*s", longest, strings.Join(words, " "))
}
