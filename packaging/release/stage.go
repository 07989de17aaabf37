package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// completions maps each shell to the file name under which it looks for them.
var completions = map[string]string{"bash": "antiphase.bash", "zsh": "_antiphase", "fish": "antiphase.fish", "powershell": "antiphase.ps1"}

// stage returns a new folder with all that a target's archive holds.
func (b *build) stage(t target) (string, error) {
	folder := filepath.Join(b.scratch, fmt.Sprintf("antiphase-%s-%s", b.version, t.name))
	if err := b.compile(t, ".", program, filepath.Join(folder, t.executable("antiphase"))); err != nil {
		return "", err
	}
	err := errors.Join(
		copyManual(folder),
		b.writeNotices(filepath.Join(folder, "THIRD-PARTY.txt"), t),
		b.writeCompletions(filepath.Join(folder, "completions")),
	)
	if err == nil && t.os != "windows" {
		_, err = b.run(exec.Command(b.native, "manual", filepath.Join(folder, "man")))
	}
	if err == nil && t.os == "linux" {
		desktop := filepath.Join(folder, "desktop")
		err = errors.Join(
			copyFiles(filepath.Join(folder, "service"), "packaging/*.service", "packaging/*.toml"),
			copyFiles(desktop, "packaging/*.desktop", "web/"+iconFile),
			os.Rename(filepath.Join(desktop, filepath.Base(iconFile)), filepath.Join(desktop, "antiphase.svg")),
		)
	}
	return folder, err
}

// copyManual keeps the manual's folders, so that its links hold.
func copyManual(folder string) error {
	err := copyFiles(folder, "README.md", "CONTRIBUTING.md")
	for _, part := range []string{"docs/therapists", "docs/setup", "docs/programmers"} {
		err = errors.Join(err,
			copyFiles(filepath.Join(folder, part), part+"/*.md"),
			copyFiles(filepath.Join(folder, part, "images"), part+"/images/*"))
	}
	return err
}

func copyFiles(folder string, patterns ...string) error {
	for _, pattern := range patterns {
		paths, _ := filepath.Glob(pattern) // the patterns are well formed
		if len(paths) == 0 {
			return fmt.Errorf("the checkout has no %s", pattern)
		}
		for _, path := range paths {
			content, err := os.ReadFile(path)
			if err != nil {
				return err
			}
			if err := writeFile(filepath.Join(folder, filepath.Base(path)), content); err != nil {
				return err
			}
		}
	}
	return nil
}

func writeFile(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, content, 0o644)
}

func (b *build) writeCompletions(folder string) error {
	for shell, name := range completions {
		script, err := b.run(exec.Command(b.native, "completion", shell))
		if err != nil {
			return err
		}
		if err := writeFile(filepath.Join(folder, name), []byte(script)); err != nil {
			return err
		}
	}
	return nil
}

var noticeName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice)([-.](md|txt|mit|bsd|apache))?$`)

// writeNotices gathers the licences of the code in a target's program, which ask to travel with it.
func (b *build) writeNotices(path string, t target) error {
	const module = `{{if .Standard}}Go	{{.Root}}{{else if not .Module.Main}}{{.Module.Path}} {{.Module.Version}}	{{.Module.Dir}}{{end}}`
	list, err := b.run(exec.Command("go", "list", "-deps", "-f", module, program), t.env()...)
	if err != nil {
		return err
	}
	text := []byte("Antiphase includes the following software, each under its own terms.\n")
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(list))) {
		name, folder, _ := strings.Cut(strings.TrimSpace(line), "\t")
		text = fmt.Appendf(text, "\n======== %s ========\n", name)
		files, err := os.ReadDir(folder)
		if err != nil {
			return err
		}
		files = slices.DeleteFunc(files, func(file os.DirEntry) bool { return !noticeName.MatchString(file.Name()) })
		if len(files) == 0 {
			fmt.Fprintf(os.Stderr, "release: found no licence of %s in %s\n", name, folder)
		}
		for _, file := range files {
			terms, err := os.ReadFile(filepath.Join(folder, file.Name()))
			if err != nil {
				return err
			}
			text = fmt.Appendf(text, "\n%s", terms)
		}
	}
	return writeFile(path, text)
}
