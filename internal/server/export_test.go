package server

import (
	"context"
	"net"

	"antiphase/internal/server/door"
)

// Serve lets a test bring its own listener and descriptor limit.
func (s *Server) Serve(ctx context.Context, l net.Listener, files func() int) error {
	entrance := door.New(l, files, s.cfg.Log)
	return s.serve(ctx, entrance, entrance, nil)
}
