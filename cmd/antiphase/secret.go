package main

import (
	"bufio"
	"errors"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"antiphase/internal/host/held"
	"antiphase/internal/host/typed"
	"antiphase/internal/host/vault"
	"antiphase/internal/practice"
)

// secrets gets passphrases from a file, the terminal or standard input. None is ever a flag's value, which other users could see.
type secrets struct {
	piped *bufio.Reader // one a line
}

func linesOf(in io.Reader) *bufio.Reader {
	return bufio.NewReader(io.LimitReader(typed.NewReader(in), 16*vault.MaxPassphrase))
}

// get reads the file that the flag names, or else asks.
func (s *secrets) get(cmd *cobra.Command, flag, prompt string, twice bool) (string, error) {
	var in *bufio.Reader
	switch name := cmd.Flag(flag).Value.String(); {
	case name != "":
		file, err := held.Open(name)
		if err != nil {
			return "", err
		}
		defer file.Close()
		in = linesOf(file)
	case term.IsTerminal(int(os.Stdin.Fd())):
		first, err := askSecretly(cmd, prompt)
		if err != nil || !twice {
			return first, err
		}
		if again, _ := askSecretly(cmd, "The same again: "); again != first {
			return "", errors.New("the two passphrases differ; nothing was saved")
		}
		return first, nil
	default:
		if s.piped == nil {
			s.piped = linesOf(cmd.InOrStdin())
		}
		in = s.piped
	}
	line, err := in.ReadString('\n')
	if err != nil && line == "" {
		return "", errors.New("no passphrase was given; type it, pipe it in, or use --" + flag)
	}
	return strings.TrimRight(line, "\r\n"), nil
}

// unlock opens a practice that is protected. Unless the flag names a file, it first tries a passphrase that it has, if it has one.
func (s *secrets) unlock(cmd *cobra.Command, flag string, p *practice.Practice, known string) error {
	_, _ = p.Clients() // the list may know of a key that is lost; whoever needs it will hear what is wrong with it
	switch is := p.Protection(); {
	case is.KeyTrouble != nil:
		return is.KeyTrouble
	case !is.Locked, known != "" && !cmd.Flag(flag).Changed && p.TryUnlock(known):
		return nil
	}
	secret, err := s.get(cmd, flag, "The records' passphrase or recovery key: ", false)
	if err != nil {
		return errors.Join(vault.ErrLocked, err)
	}
	return p.Unlock(secret)
}

func askSecretly(cmd *cobra.Command, prompt string) (string, error) {
	terminal := int(os.Stdin.Fd())
	if state, err := term.GetState(terminal); err == nil {
		defer term.Restore(terminal, state) //nolint:errcheck // for when Ctrl-C leaves the read behind
	}
	cmd.PrintErr(prompt)
	defer cmd.PrintErrln()
	var secret []byte
	if err := untilInterrupted(cmd.Context(), func() (err error) {
		secret, err = term.ReadPassword(terminal)
		return err
	}); err != nil {
		return "", err
	}
	return string(secret), nil
}
