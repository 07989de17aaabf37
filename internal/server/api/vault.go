package api

import (
	"cmp"
	"net/http"
	"time"

	"antiphase/internal/practice"
)

func vaultRoutes() routes {
	return routes{
		"GET /vault":               onVault(func(call, nothing) error { return nil }),
		"PATCH /vault":             onVault(func(c call, b practice.KeepingChange) error { return c.office.SetKeeping(b) }),
		"POST /vault":              givingKey(func(c call, b secret) (string, error) { return c.office.Protect(b.Passphrase) }),
		"DELETE /vault":            onVault(func(c call, b secret) error { return c.office.Unprotect(b.either()) }),
		"POST /vault/unlock":       onVault(func(c call, b secret) error { return c.office.Unlock(b.either()) }),
		"POST /vault/lock":         onVault(func(c call, _ nothing) error { c.office.Lock(); return nil }),
		"POST /vault/touch":        onVault(func(call, nothing) error { return nil }),
		"PUT /vault/passphrase":    onVault(changePassphrase),
		"POST /vault/recovery-key": givingKey(func(c call, b secret) (string, error) { return c.office.Practice.NewRecoveryKey(b.either()) }),
		"GET /vault/log":           showLog,
	}
}

type secret struct {
	Passphrase  string `json:"passphrase"`
	RecoveryKey string `json:"recovery_key"`
}

func (s secret) either() string { return cmp.Or(s.Passphrase, s.RecoveryKey) }

// Vault is how the records are kept.
type Vault struct {
	practice.Protection
	RecoveryKey string `json:"recovery_key,omitempty"` // one that has just been made
}

func givingKey[Body any](do func(call, Body) (recoveryKey string, err error)) func(call) error {
	return func(c call) error {
		var body Body
		if err := decode(c.Request, &body); err != nil {
			return err
		}
		_ = http.NewResponseController(c.w).SetWriteDeadline(time.Now().Add(transferWithin)) // converting years of records outlasts the usual limit
		_, _ = c.office.Practice.Clients()                                                   // the list has the therapist's choice
		key, err := do(c, body)
		if err != nil {
			return err
		}
		return c.ok(Vault{c.office.Practice.Protection(), key})
	}
}

func onVault[Body any](do func(call, Body) error) func(call) error {
	return givingKey(func(c call, body Body) (string, error) { return "", do(c, body) })
}

func changePassphrase(c call, body struct {
	secret
	New string `json:"new_passphrase"`
}) error {
	return c.office.Practice.ChangePassphrase(body.either(), body.New)
}

func showLog(c call) error {
	entries, err := c.office.Practice.AccessLog()
	if err != nil {
		return err
	}
	return c.ok(map[string]any{"log": entries})
}
