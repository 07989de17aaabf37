package typed

import (
	"bytes"
	"fmt"
	"io"
	"unicode/utf8"

	"antiphase/internal/host/held"
	"antiphase/internal/host/problem"
)

// ErrTooLarge is wrapped by the error for text over its limit.
var ErrTooLarge = problem.Define("typed.tooLarge", "", "too large")

// ReadFile is ReadAll for a file. Its errors name the file.
func ReadFile(path string, limit int64) ([]byte, error) {
	f, err := held.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder: name a file", path)
	}
	text, err := ReadAll(f, limit)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// ReadAll returns all of r as valid UTF-8, decoded as by NewReader. It gives up
// as soon as r has yielded more than limit bytes.
func ReadAll(r io.Reader, limit int64) ([]byte, error) {
	raw, err := io.ReadAll(io.LimitReader(r, limit+1))
	if err != nil {
		return nil, err
	}
	if int64(len(raw)) > limit {
		return nil, errLimit.With(ErrTooLarge, size(limit))
	}
	text, err := io.ReadAll(NewReader(bytes.NewReader(raw)))
	if err != nil {
		return nil, err
	}
	number := 0
	for line := range bytes.Lines(text) {
		number++
		if !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
			return nil, errEncoding.With(number)
		}
	}
	return text, nil
}

func size(n int64) string {
	switch {
	case n%(1<<20) == 0:
		return fmt.Sprintf("%d MiB", n>>20)
	case n%(1<<10) == 0:
		return fmt.Sprintf("%d KiB", n>>10)
	}
	return fmt.Sprintf("%d bytes", n)
}
