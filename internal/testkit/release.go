package testkit

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
)

var errNoHistory = errors.New("the earlier releases are not in this checkout's history: install git, and run `git fetch --unshallow` in a clone")

var (
	buildFirstRelease  = builderOf("0.1.0", "afd5e896d774b758acffbb690628cc96432ed517")
	buildSecondRelease = builderOf("0.2.0", "26a06094cf47202de28c4ff6c603eafd09439596")
)

// FirstRelease returns the binary of release 0.1.0, built from the repository's history.
func FirstRelease(t T) string {
	t.Helper()
	return release(t, buildFirstRelease)
}

// SecondRelease is FirstRelease for release 0.2.0.
func SecondRelease(t T) string {
	t.Helper()
	return release(t, buildSecondRelease)
}

func release(t T, build func() (string, error)) string {
	t.Helper()
	path, err := build()
	if errors.Is(err, errNoHistory) {
		Missing(t, err.Error())
	}
	Check(t, err)
	return path
}

func builderOf(version, commit string) func() (string, error) {
	return sync.OnceValues(func() (string, error) {
		return inCache("antiphase-"+version, func(root, path string) error {
			if _, err := os.Stat(path); err == nil { // a release never changes
				return nil
			}
			return buildCommit(root, commit, path)
		})
	})
}

func buildCommit(root, commit, path string) error {
	if exec.Command("git", "-C", root, "cat-file", "-e", commit).Run() != nil {
		return errNoHistory
	}
	source, err := os.MkdirTemp(filepath.Dir(path), "source")
	if err != nil {
		return err
	}
	defer os.RemoveAll(source)
	archive, draft := filepath.Join(source, "source.tar"), filepath.Join(source, filepath.Base(path))
	for _, step := range [][]string{{"git", "-C", root, "archive", "-o", archive, commit}, {"tar", "-C", source, "-xf", archive}} {
		if out, err := exec.Command(step[0], step[1:]...).CombinedOutput(); err != nil {
			return fmt.Errorf("unpacking commit %s: %w\n%s", commit, err, out)
		}
	}
	if err := compile(source, draft); err != nil {
		return err
	}
	return os.Rename(draft, path) // so that an interrupted build leaves no binary
}
