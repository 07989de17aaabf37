package records_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testroom"
)

// largePractice returns a data folder of release 0.2.0, with 500 clients and 10,000 sessions of 30 sets on two devices.
func largePractice(b *testing.B) (data string) {
	const clients, sessions = 500, 10_000
	data = b.TempDir()
	folder := filepath.Dir(recordPath(data, "a"))
	testkit.Check(b, os.MkdirAll(folder, 0o700))
	var rooms []string
	for i := range clients {
		rooms = append(rooms, fmt.Sprintf(`{"id":"r%d","code":"%026d","name":"C%[1]d","session_minutes":90,"holdover_seconds":10,"recording":true}`, i, i))
	}
	testkit.Check(b, os.WriteFile(filepath.Join(folder, "../rooms.json"), []byte(`{"format":"antiphase-rooms","version":1,"rooms":[`+strings.Join(rooms, ",")+"]}"), 0o600))
	lines := strings.SplitAfter(string(oldRecord(b)), "\n")
	body := strings.Repeat(lines[4]+strings.Repeat(lines[2]+lines[5], 12)+lines[8]+lines[9], 30)
	for i := range sessions {
		began := time.Unix(1.7e9, 0).Add(time.Duration(i) * time.Hour).UTC()
		header := fmt.Sprintf(`{"format":"antiphase-record","version":1,"started":%q,"source":"self-reported","origin":"room","label":"C%d","room":"r%[2]d"}`, began.Format(time.RFC3339), i%clients)
		testkit.Check(b, os.WriteFile(recordPath(data, began.Format("20060102-150405-000abcdef")), []byte(header+"\n"+body), 0o600))
	}
	return data
}

// BenchmarkAPractice times the real server over loopback, with a large practice.
func BenchmarkAPractice(b *testing.B) {
	server := testroom.Serve(b, testkit.Binary(b), "--data", largePractice(b))
	began := time.Now()
	server.Call("GET /records", "")
	b.Logf("the list, asked for at the instant of the start: %v", time.Since(began))
	for _, route := range []string{"/clients", "/clients?details", "/records", "/records?room=r7", "/records?unowned=true&label=c7", "/rooms/r7/history"} {
		b.Run(route[1:], func(b *testing.B) {
			for range b.N {
				b.StopTimer()
				time.Sleep(10 * time.Millisecond) // under the limit on requests
				b.StartTimer()
				server.Call("GET "+route, "")
			}
		})
	}
}

// BenchmarkAProtectedPractice times unlocking after a start, and a client's history: straight after that, and once the keys are open.
func BenchmarkAProtectedPractice(b *testing.B) {
	data, body := largePractice(b), `{"passphrase":"`+passphrase+`"}`
	timed := func(server *testroom.Server, route, body string) float64 {
		began := time.Now()
		server.HTTP.Timeout = 0
		server.Call(route, body)
		return time.Since(began).Seconds()
	}
	end := func(server *testroom.Server) {
		server.Call("POST /quit", "")
		_, err := server.Process.Wait()
		testkit.Check(b, err)
	}
	server := testroom.Serve(b, testkit.Binary(b), "--data", data)
	b.Logf("protecting: %.1f s", timed(server, "POST /vault", body))
	end(server)
	b.Run("unlock", func(b *testing.B) {
		var unlock, first, history float64
		for range b.N {
			server := testroom.Serve(b, testkit.Binary(b), "--data", data)
			time.Sleep(3 * time.Second) // for the passphrase to be typed
			unlock, first = max(unlock, timed(server, "POST /vault/unlock", body)), max(first, timed(server, "GET /rooms/r7/history", ""))
			history = max(history, timed(server, "GET /rooms/r8/history", ""))
			end(server)
		}
		b.ReportMetric(unlock, "slowest-unlock-s")
		b.ReportMetric(first, "slowest-first-history-s")
		b.ReportMetric(history, "slowest-history-s")
	})
}

// BenchmarkARestore gives the peak memory of the real program, as it backs up a large practice and restores it into an empty folder.
func BenchmarkARestore(b *testing.B) {
	data, file, secret := largePractice(b), filepath.Join(b.TempDir(), "backup.age"), filepath.Join(b.TempDir(), "passphrase")
	testkit.Check(b, os.WriteFile(secret, []byte(passphrase), 0o600))
	peak := func(b *testing.B, command, data string) float64 {
		cmd := exec.Command(testkit.Binary(b), command, file, "--data", data, "--passphrase-file", secret)
		if said, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(said), "10000 record") {
			b.Fatalf("%v: %s", err, said)
		}
		return float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
	}
	b.Logf("the backup: %.0f MB at the peak", peak(b, "backup", data))
	b.Run("command", func(b *testing.B) {
		for range b.N {
			b.ReportMetric(peak(b, "restore", b.TempDir()), "peak-MB")
		}
	})
	b.Run("server", func(b *testing.B) {
		content, err := os.ReadFile(file)
		testkit.Check(b, err)
		for range b.N {
			server := testroom.Serve(b, testkit.Binary(b))
			server.HTTP.Timeout = 0
			if said := (&clinic{Client: server.Client}).restore(string(content), passphrase); !strings.Contains(said, `"records":10000`) {
				b.Fatal(said)
			}
			b.ReportMetric(testkit.Megabytes(b, server.Process, "VmHWM"), "peak-MB")
		}
	})
}
