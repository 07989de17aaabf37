package server

import (
	"context"
	"maps"
	"net"
	"slices"
)

// Serve lets a test bring its own listener.
func (s *Server) Serve(ctx context.Context, l net.Listener) error { return s.serve(ctx, l) }

// Routes returns those under /api/v1 that take the token in a header.
func Routes() []string { return slices.Sorted(maps.Keys(new(Server).apiRoutes())) }
