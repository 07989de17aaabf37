package ble

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/godbus/dbus/v5"
)

const (
	applicationPath = dbus.ObjectPath("/antiphase/gatt")
	servicePath     = applicationPath + "/service"
	inboxPath       = servicePath + "/inbox"
	outboxPath      = servicePath + "/outbox"
	noncePath       = servicePath + "/nonce"

	// nonceUUID ends in a random number.
	nonceUUID = "a7e10004-5b1c-4d2e-9f63-%012x"
)

// attribute is one object of the GATT service.
type attribute struct {
	Path       dbus.ObjectPath
	Interfaces map[string]properties
}

// layout is the service, in the order in which BlueZ numbers it. A peer's BlueZ keeps a copy on
// disk, which neither a restart nor RemoveDevice clears, and trusts it too far in two ways:
//
//   - It takes a service of the same size to be unchanged. So the order is fixed, and a change
//     must change the size too.
//   - It does not look at all if the database's hash is the same. But a link that ends just after
//     this program leaves that hash beside no service. So the nonce gives each run another hash.
func layout() []attribute {
	characteristic := func(path dbus.ObjectPath, uuid, flag string) attribute {
		return attribute{path, map[string]properties{ifaceCharacteristic: variants(map[string]any{
			"UUID": uuid, "Service": servicePath, "Flags": []string{flag},
		})}}
	}
	return []attribute{
		{servicePath, map[string]properties{ifaceService: variants(map[string]any{"UUID": ServiceUUID, "Primary": true})}},
		characteristic(inboxPath, InboxUUID, "write-without-response"),
		characteristic(outboxPath, OutboxUUID, "notify"),
		characteristic(noncePath, fmt.Sprintf(nonceUUID, rand.Int64N(1<<48)), "read"),
	}
}

// keepOrder sends a layout as the dictionary that BlueZ expects, which has the same
// bytes as a list of pairs. The library makes dictionaries only from maps, which have no order.
func keepOrder(m *dbus.Message) {
	if len(m.Body) != 1 {
		return
	}
	if _, ok := m.Body[0].([]attribute); ok {
		m.Headers[dbus.FieldSignature] = dbus.MakeVariant(dbus.SignatureOf(objects{}))
	}
}

// offerService registers the GATT service.
func (s *station) offerService(ctx context.Context) error {
	attributes := layout()
	list := func() ([]attribute, *dbus.Error) { return attributes, nil }
	empty := func(properties) ([]byte, *dbus.Error) { return nil, nil }
	err := errors.Join(
		s.bus.ExportMethodTable(methods{"GetManagedObjects": list}, applicationPath, ifaceObjects),
		s.bus.ExportMethodTable(methods{"WriteValue": s.written}, inboxPath, ifaceCharacteristic),
		s.bus.ExportMethodTable(methods{"StartNotify": acknowledge, "StopNotify": acknowledge}, outboxPath, ifaceCharacteristic),
		s.bus.ExportMethodTable(methods{"ReadValue": empty}, noncePath, ifaceCharacteristic),
	)
	if err == nil {
		err = s.call(ctx, s.path, ifaceGattManager+".RegisterApplication", applicationPath, properties{}).Err
	}
	if err != nil {
		return errOffer.With(s.name(), err)
	}
	return nil
}
