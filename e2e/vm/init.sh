#!/bin/busybox sh
# The VM's first process. It runs the guest's tests, whose flags are its arguments.
/bin/busybox --install -s /bin
mkdir -p /proc /sys /dev /tmp /run/dbus /var/lib/bluetooth
chmod 755 /
chmod 1777 /tmp
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs dev /dev
for module in /modules/*; do insmod "$module"; done
ip link set lo up

cat >/etc/passwd <<END
root:x:0:0::/tmp:/bin/sh
messagebus:x:100:100::/:/bin/false
guest:x:1000:1000::/tmp:/bin/sh
END
cat >/etc/group <<END
root:x:0:
messagebus:x:100:
bluetooth:x:101:
guest:x:1000:
END

PATH=/bin HOME=/tmp ANTIPHASE_IN_VM=/bin/antiphase /bin/guest.test -test.v "$@"
echo "guest tests exited with $?"
poweroff -f
