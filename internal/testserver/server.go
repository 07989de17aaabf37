// Package testserver runs a real `antiphase serve` for tests, and plays its therapist.
package testserver

import (
	"bufio"
	"bytes"
	"crypto/tls"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"antiphase/internal/testwait"
)

// Server is a running `antiphase serve` on loopback.
type Server struct {
	Console string // the console's address, token included
	Origin  string // such as http://127.0.0.1:40123
	Addr    string // such as 127.0.0.1:40123
	Token   string
	Data    string // its data folder
	Process *os.Process

	t      testwait.T
	log    string
	client *http.Client
}

// Serve runs the binary's serve command, on a free port and an empty data
// folder, until the test ends. Flags in args override those.
func Serve(t testwait.T, binary string, args ...string) *Server {
	t.Helper()
	folder := t.TempDir()
	s := &Server{t: t, Data: filepath.Join(folder, "data"), client: &http.Client{
		Timeout:   testwait.Patience,
		Transport: &http.Transport{TLSClientConfig: &tls.Config{InsecureSkipVerify: true}}, // self-signed, on loopback
	}}
	log, err := os.Create(filepath.Join(folder, "serve.log"))
	if err != nil {
		t.Fatalf("%v", err)
	}
	s.log = log.Name()
	if i := slices.Index(args, "--data"); i >= 0 {
		s.Data = args[i+1]
	}
	cmd := exec.Command(binary, append([]string{"serve", "--listen", "127.0.0.1:0", "--data", s.Data, "--open=false"}, args...)...)
	cmd.Stderr = log
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatalf("start the server: %v", err)
	}
	s.Process = cmd.Process
	t.Cleanup(func() { _ = cmd.Process.Kill(); _ = cmd.Wait(); log.Close() })

	giveUp := time.AfterFunc(testwait.Patience, func() { _ = cmd.Process.Kill() })
	defer giveUp.Stop()
	if !s.readAddress(out) {
		t.Fatalf("the server printed no console address; it said:\n%s", s.Log())
	}
	go io.Copy(io.Discard, out) //nolint:errcheck // only keeps the pipe from filling
	return s
}

// Log returns what the server has written to standard error so far.
func (s *Server) Log() string {
	s.t.Helper()
	said, err := os.ReadFile(s.log)
	if err != nil {
		s.t.Fatalf("%v", err)
	}
	return string(said)
}

func (s *Server) readAddress(out io.Reader) bool {
	for lines := bufio.NewScanner(out); lines.Scan(); {
		address, found := strings.CutPrefix(lines.Text(), "console: ")
		if u, err := url.Parse(address); found && err == nil {
			s.Console, s.Origin, s.Addr = address, u.Scheme+"://"+u.Host, "127.0.0.1:"+u.Port()
			_, s.Token, _ = strings.Cut(u.Fragment, "token=")
			return true
		}
	}
	return false
}

// Call makes an API request with the token, and fails the test if it is refused.
// The body and the reply are JSON; either may be nil.
func (s *Server) Call(method, path string, body, reply any) {
	s.t.Helper()
	if err := s.Try(method, path, body, reply); err != nil {
		s.t.Fatalf("%v", err)
	}
}

// Try is Call for a request that may be refused.
func (s *Server) Try(method, path string, body, reply any) error {
	var sent bytes.Buffer
	if body != nil {
		if err := json.NewEncoder(&sent).Encode(body); err != nil {
			return err
		}
	}
	request, err := http.NewRequest(method, s.Origin+path, &sent)
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", "Bearer "+s.Token)
	request.Header.Set("Content-Type", "application/json")
	response, err := s.client.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	switch {
	case err != nil:
		return err
	case response.StatusCode >= 300:
		return fmt.Errorf("%s %s: %s: %s", method, path, response.Status, bytes.TrimSpace(answer))
	case reply == nil:
		return nil
	}
	return json.Unmarshal(answer, reply)
}
