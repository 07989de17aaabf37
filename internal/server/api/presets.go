package api

import (
	"errors"

	"antiphase/internal/core/plan"
	"antiphase/internal/host/problem"
	"antiphase/internal/practice/preset"
)

func presetRoutes() routes {
	return routes{
		"GET /presets":           func(c call) error { return c.presets(c.office.Practice.Presets.List()) },
		"PUT /presets/{name}":    putPreset,
		"DELETE /presets/{name}": func(c call) error { return c.presets(c.office.Practice.Presets.Delete(c.PathValue("name"))) },
		"GET /preset-file":       exportPresets,
		"POST /preset-file":      func(c call) error { return c.presets(c.office.Practice.Presets.Import(c.Body)) },
	}
}

// presets answers with the list, or says why it was not changed.
func (c call) presets(list []preset.Preset, err error) error {
	if errors.Is(err, preset.ErrBadFile) {
		return problem.Of(err).Under(problem.BadFile).In("")
	} else if err != nil {
		return err
	}
	return c.ok(map[string]any{"presets": list})
}

func putPreset(c call) error {
	name, defaults := c.PathValue("name"), plan.Default()
	defaults.Ending = plan.Ending{}
	p := preset.Of(name, defaults)
	if err := decode(c.Request, &p); err != nil {
		return err
	}
	return c.presets(c.office.Practice.Presets.Put(name, p))
}

func exportPresets(c call) error {
	file, err := c.office.Practice.Presets.Export()
	if err != nil {
		return err
	}
	download(c.w, "application/json", "antiphase-presets.json", file)
	return nil
}
