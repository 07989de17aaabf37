package api

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"net"
	"net/http"

	"antiphase/internal/server/door"
)

// connKey is the key under which a request's context holds its *door.Conn.
type connKey struct{}

func withConn(ctx context.Context, conn net.Conn) context.Context {
	return context.WithValue(ctx, connKey{}, beneathTLS(conn))
}

func connOf(r *http.Request) *door.Conn { return r.Context().Value(connKey{}).(*door.Conn) }

func beneathTLS(conn net.Conn) *door.Conn {
	if secure, ok := conn.(*tls.Conn); ok {
		conn = secure.NetConn()
	}
	return conn.(*door.Conn)
}

// rankByRequest makes each request prove itself afresh, since a proxy sends
// many people's over one connection.
func rankByRequest(conn net.Conn, state http.ConnState) {
	switch state {
	case http.StateActive:
		beneathTLS(conn).Prove(door.Stranger)
	case http.StateIdle:
		beneathTLS(conn).Rest()
	}
}

// rankByMessage gives a device's connection the standing that the device is told it has.
func rankByMessage(conn *door.Conn, message []byte) {
	switch {
	case bytes.HasPrefix(message, []byte(`{"type":"bye"`)):
		conn.Prove(door.Stranger)
	case bytes.HasPrefix(message, []byte(`{"type":"status"`)):
		var status struct{ Admitted bool }
		if json.Unmarshal(message, &status) == nil && status.Admitted {
			conn.Prove(door.Trusted)
		} else {
			conn.Prove(door.Waiting)
		}
	}
}
