package device

import (
	"encoding/json"

	"antiphase/internal/host/problem"
)

// MaxAnswer is the top of every scale, which begins at 0.
const MaxAnswer = 10

// Question asks a person, on their own screen, how distressed they are. The zero value is none.
type Question struct {
	ID    string `json:"id"`
	Scale Scale  `json:"scale"`
}

// Scale says how the answers are shown.
type Scale string

// The scales.
const (
	Numbers Scale = "numbers"
	Faces   Scale = "faces"
)

var errScale = problem.Define("ask.scale", problem.OutOfRange, `scale must be "numbers" or "faces"`).In("scale")

// UnmarshalJSON returns a problem for any other word.
func (s *Scale) UnmarshalJSON(data []byte) error {
	var word string
	if json.Unmarshal(data, &word) != nil || word != "" && Scale(word) != Numbers && Scale(word) != Faces {
		return errScale
	}
	*s = Scale(word)
	return nil
}
