package usb

import (
	"context"
	"errors"
	"time"

	"antiphase/firmware"
	"antiphase/internal/device/browser"
	"antiphase/internal/device/pulser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
)

const reopenAfter = 500 * time.Millisecond

// keeper looks after one chosen port.
type keeper struct {
	ports  *Ports
	name   string
	cancel context.CancelFunc
	done   chan struct{}
	status Port // under ports.mu
}

// show logs a problem when it is new.
func (k *keeper) show(status Port) {
	k.ports.mu.Lock()
	was := k.status
	status.Install = was.Install
	k.status = status
	k.ports.mu.Unlock()
	if status.Problem != nil && (was.Problem == nil || was.Problem.Message != status.Problem.Message) {
		k.ports.cfg.Log.Warn("a pulser cannot connect", "cause", status.Problem.Message)
	}
}

func (k *keeper) showInstall(i Installation) {
	k.ports.mu.Lock()
	defer k.ports.mu.Unlock()
	k.status.Install = &i
}

func (k *keeper) run(ctx context.Context, install *firmware.Choices) {
	defer close(k.done)
	if install != nil {
		var at Installation
		_, err := Install(ctx, k.name, k.ports.cfg.Folder, *install, func(done, total int) {
			at.Percent = done * 100 / total
			k.showInstall(at)
		})
		if at.Done = true; err != nil {
			at.Problem = problem.Of(err)
		}
		k.show(Port{State: Silent})
		k.showInstall(at)
	}
	for ctx.Err() == nil {
		switch err := k.serve(ctx); {
		case errors.Is(err, errAbsent):
			k.show(Port{State: Unplugged, Problem: problem.Of(err)})
		case err != nil && problem.Of(err).Code == problem.Removed: // or it would be back at once
			go k.forget()
			return
		case err != nil && problem.Of(err).Code != problem.Restarting:
			k.show(Port{State: Failed, Problem: problem.Of(err)})
		}
		select {
		case <-ctx.Done():
		case <-time.After(reopenAfter):
		}
	}
}

func (k *keeper) forget() {
	if err := k.ports.Forget(k.name); err != nil {
		k.show(Port{State: Failed, Problem: problem.Of(err)})
	}
}

func (k *keeper) serve(ctx context.Context) error {
	cfg := k.ports.cfg
	p, err := open(k.name, cfg.Now)
	if err != nil {
		return err
	}
	defer p.close()
	silent := func() { k.show(Port{State: Silent}) }
	quiet := time.AfterFunc(reopenAfter, silent) // an answer that fails again leaves its problem standing
	defer quiet.Stop()
	return pulser.Serve(ctx, pulser.Config{
		Now: cfg.Now, Input: p.input, Write: p.write, Left: silent,
		Join: func(who pulser.Who, hello standin.Message, s browser.Socket) (pulser.Visit, error) {
			quiet.Stop()
			visit, err := cfg.Join(who.ID, hello, s)
			if err == nil {
				k.show(Port{State: Connected, Zone: who.Zone, Outdated: who.Build != firmware.Build()})
			}
			return visit, err
		},
	})
}
