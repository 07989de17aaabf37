package preset

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"antiphase/internal/core/plan"
	"antiphase/internal/device/scene"
	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/typed"
)

// MaxFileSize is the largest file that Import takes, in bytes.
const MaxFileSize = 256 << 10

// What can be wrong with an imported file.
var (
	errUnreadable = problem.Define("presetFile.unreadable", "", "the preset file cannot be read: %w")
	errLine       = problem.Define("presetFile.line", "", "line %d: %w")
	errEmpty      = problem.Define("presetFile.empty", "", "the file holds no presets")
	errSyntax     = problem.Define("presetFile.syntax", "", "line %d is not valid JSON (%w); look for a missing or extra comma or a curly quote, and write a decimal as 1.5 or \"1,5\"")
	errForeign    = problem.Define("presetFile.foreign", "", "this is not a file of presets as the console exports them, which begins {\"format\": %q, \"version\": 1 with nothing before it, not even a comment")
	errFileMember = problem.Define("presetFile.fileMember", "", "%s is unknown; a file has format, version and presets")
	errList       = problem.Define("presetFile.list", "", "presets must be a list in [ ]")
	errTwins      = problem.Define("presetFile.twins", "", "two presets are called %s; rename one")
	errCrowded    = problem.Define("presetFile.crowded", "", "a file can hold %d presets")
	errMember     = problem.Define("presetFile.member", "", "%s is unknown; a preset has name, hz, duty, intensity, balance, passes, seconds, kind and scene")
	errNameless   = problem.Define("presetFile.nameless", "", "the preset that ends here has no name")
	errFraction   = problem.Define("presetFile.fraction", "", "the seconds of %s must be a whole number")
	errObject     = problem.Define("presetFile.object", "", "%s must stand in { }")
	errRepeated   = problem.Define("presetFile.repeated", "", "%s has %s twice; remove one")
	errValue      = problem.Define("presetFile.value", "", "%s needs a number, or text in quotes")
)

// The parts of a file, as those messages name them.
var (
	theFile = problem.Define("presetFile.theFile", "", "the file")
	aPreset = problem.Define("presetFile.aPreset", "", "a preset")
	aScene  = problem.Define("presetFile.aScene", "", "a scene")
)

// parser reads an exported file that a person may have edited since. It walks
// the JSON itself in order to name lines and to catch repeated members.
type parser struct {
	text   []byte
	tokens *json.Decoder
}

func parse(r io.Reader) ([]Preset, error) {
	text, err := typed.ReadAll(r, MaxFileSize)
	if err != nil {
		return nil, errUnreadable.With(err)
	}
	p := &parser{text: text, tokens: json.NewDecoder(bytes.NewReader(text))}
	p.tokens.UseNumber()
	if err := p.identify(); err != nil {
		return nil, err
	}
	presets, err := p.file()
	if err != nil {
		return nil, errLine.With(p.line(p.tokens.InputOffset()), err)
	}
	if len(presets) == 0 {
		return nil, errEmpty
	}
	return presets, nil
}

func (p *parser) line(offset int64) int { return 1 + bytes.Count(p.text[:offset], []byte("\n")) }

// identify checks the syntax and the version before any member is judged, since
// a newer file may have members that are unknown here.
func (p *parser) identify() error {
	var found struct {
		Format  string
		Version json.Number
	}
	err := json.Unmarshal(p.text, &found)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok && bytes.HasPrefix(bytes.TrimSpace(p.text), []byte("{")) {
		return errSyntax.With(p.line(max(syntax.Offset-1, 0)), err)
	}
	version, _ := found.Version.Float64() // 0, and so refused, if there is none
	if err != nil || typed.Word(found.Format) != Format.Name {
		return errForeign.With(Format.Name)
	}
	return Format.Accept("the file", stored.Format{Name: Format.Name, Version: int(min(version, 1e9))})
}

func (p *parser) file() (presets []Preset, err error) {
	err = p.object(theFile, func(member string) error {
		switch member {
		case "format", "version":
			_, err := p.value(member)
			return err
		case "presets":
			presets, err = p.list()
			return err
		}
		return errFileMember.With(typed.Quote(member))
	})
	return presets, err
}

func (p *parser) list() ([]Preset, error) {
	if token, _ := p.tokens.Token(); token != json.Delim('[') {
		return nil, errList
	}
	var presets []Preset
	for p.tokens.More() {
		preset, err := p.preset()
		switch {
		case err != nil:
			return nil, err
		case find(presets, preset.Name) >= 0:
			return nil, errTwins.With(typed.Quote(preset.Name))
		case len(presets) == MaxPresets:
			return nil, errCrowded.With(MaxPresets)
		}
		presets = append(presets, preset)
	}
	_, err := p.tokens.Token()
	return presets, err
}

// preset gives a member that is left out its default.
func (p *parser) preset() (Preset, error) {
	var name, kind string
	var given typed.Collector
	var look *scene.Scene
	base := plan.Default()
	err := p.object(aPreset, func(member string) error {
		if member == "scene" {
			look = new(scene.Default())
			return p.scene(look)
		}
		value, err := p.value(member)
		switch {
		case err != nil:
			return err
		case member == "name":
			name = tidy(value)
			return Of(name, base).Validate() // here, so that the message has the name's line
		case member == "kind":
			kind = typed.Word(value)
			return nil
		case (member == "passes" || member == "seconds") && isZero(value):
			base.Ending = plan.Ending{}
			return nil
		case !slices.Contains([]string{"hz", "period", "duty", "intensity", "balance", "passes", "seconds"}, member):
			return errMember.With(typed.Quote(member))
		}
		return given.Add(member, value)
	})
	if err != nil {
		return Preset{}, err
	}
	if name == "" {
		return Preset{}, errNameless
	}
	settings := given.Change.Apply(base)
	if settings.Ending.Length%time.Second != 0 {
		return Preset{}, errFraction.With(typed.Quote(name))
	}
	preset := Of(name, settings)
	preset.Scene, preset.Kind = look, kind
	return preset, preset.Validate()
}

func (p *parser) scene(s *scene.Scene) error {
	return p.object(aScene, func(member string) error {
		value, err := p.value(member)
		if err != nil {
			return err
		}
		if n, err := typed.Number(value, 1e6, "%", "hz"); err == nil {
			return s.Set(member, n)
		}
		return s.Set(member, typed.Word(value))
	})
}

func isZero(text string) bool {
	n, err := typed.Number(text, plan.MaxPasses, "s", "passes")
	return err == nil && n == 0
}

// object calls member for each name in lower case; member must consume the value.
func (p *parser) object(what *problem.Problem, member func(name string) error) error {
	if token, _ := p.tokens.Token(); token != json.Delim('{') {
		return errObject.With(what)
	}
	var seen []string
	for p.tokens.More() {
		token, err := p.tokens.Token()
		if err != nil {
			return err
		}
		name := typed.Word(fmt.Sprint(token))
		if slices.Contains(seen, name) {
			return errRepeated.With(what, typed.Quote(name))
		}
		seen = append(seen, name)
		if err := member(name); err != nil {
			return err
		}
	}
	_, err := p.tokens.Token()
	return err
}

// value returns a string as it stands, and a number in a form that typed cannot
// take for one with a thousands separator: JSON's point is always decimal.
func (p *parser) value(member string) (string, error) {
	token, err := p.tokens.Token()
	switch value := token.(type) {
	case string:
		return value, nil
	case json.Number:
		if _, err := value.Int64(); err == nil {
			return value.String(), nil
		}
		if n, err := value.Float64(); err == nil {
			return fmt.Sprintf("%.9f", n), nil
		}
	}
	return "", cmp.Or[error](err, errValue.With(typed.Quote(member)))
}
