// The console's words for links, the tunnel and failed connections.
export default {
  "outage.unknown": "This page reconnects by itself.",
  "outage.stopped": "Check that it is running. This page reconnects by itself.",
  "outage.offline": "This computer has no network. This page reconnects once it has.",
  "outage.no_answer":
    "Nothing answers at this address. Its computer may be off, asleep, or on another network. This page keeps trying.",
  "outage.away": "The web server answers, but Antiphase is not behind it. Check that it is running, and at which port.",
  "outage.blocked":
    "It is running, but a proxy or this network blocks WebSockets. Whoever set it up can fix that: see “Remote sessions” in the manual.",
  "outage.misconfigured":
    "It is running, but does not know this address. Whoever set it up must start it with --public-url and this address.",
  "outage.intercepted":
    "It is running, but a proxy turns this page’s requests away, perhaps to ask for a password of its own. Whoever set it up must let the Authorization header pass.",
  "problem.proxy_limit":
    "The proxy in front of Antiphase refuses a file this large. Whoever set it up can raise its limit.",

  "plain.title": "This connection is not encrypted.",
  "plain.text": "Others on this network could read your sign-in and notes.",
  "plain.second":
    "The tablet’s connection will not be encrypted: others on this network could read its sign-in and notes.",
  "plain.cure": "For HTTPS, start Antiphase with --self-signed.",

  "moved.title": "The link’s address has changed.",
  "moved.text": "Links sent earlier no longer work, so send it again.",
  "moved.show": "Show the link",

  "notice.crowded": "Many devices are waiting to join.",
  "notice.crowded.text": "Others may have this link. Admit only your client’s, then make a new link.",

  "tunnel.nearby": "This link works only on this computer’s own Wi-Fi or network.",
  "tunnel.alone": "For now, only this computer can open the link.",
  "tunnel.ownerOnly": "Whoever started Antiphase can open it to the internet.",
  "tunnel.invite": "Invite over the internet",
  "tunnel.what":
    "Your client’s link will lead through a host: a service on the internet that passes their connection on to this computer.",
  "tunnel.sees": "The host sees your and your client’s internet addresses, the link, and when and how fast sets run.",
  "tunnel.can": "It carries the client’s page, so it could change that page or stop a set.",
  "tunnel.never": "It gets no notes, ratings or client labels. This console cannot be opened through it.",
  "tunnel.stays": "It stays on until you turn it off, also after a restart.",
  "tunnel.choose": "Host",
  "tunnel.own": "Another",
  "tunnel.about.srv.us": "Run by others; no account. Links keep their address.",
  "tunnel.about.own": "Your clinic’s own, or any sish host. Whoever runs it gives you these.",
  "tunnel.host": "SSH host",
  "tunnel.url": "Public address, if you were given one",
  "tunnel.port": "Port to forward, if you were given one",
  "tunnel.wrong.host": "Type the host as you were given it, such as tunnel@emdr.example.org.",
  "tunnel.wrong.url": "Type an address such as https://emdr.example.org, or leave it empty.",
  "tunnel.wrong.port": "Type a port from 1 to 65535, or leave it empty.",
  "tunnel.pickOne": "Choose a host first.",
  "tunnel.turnOn": "Turn on",
  "tunnel.change": "Change host",
  "tunnel.close": "Turn off",
  "tunnel.closeLong": "Turn off invitations over the internet",
  "tunnel.connecting": "Connecting to {host}…",
  "tunnel.open": "This link works from anywhere, through {host}.",
  "tunnel.badge.open": "Internet on",
  "tunnel.badge.connecting": "Connecting…",
  "tunnel.badge.failed": "Internet not working",
  "tunnel.more": "Details",
  "tunnel.details": "Technical details",
  "tunnel.key": "This computer’s key, which is no secret",
  "tunnel.trust": "Trust the new key",
  "tunnel.trustTitle": "Trust the new key?",
  "tunnel.trustText": "Go on only if whoever runs {host} confirms that its key is now {fingerprint}",

  "tunnel.failed": "Clients cannot join over the internet.",
  "tunnel.settings": "The file that remembers your host, tunnel.json, cannot be read.",
  "tunnel.key_file": "This computer’s key file cannot be read.",
  "tunnel.unknown_host": "{host} was not found. Check its spelling, and that this computer is online.",
  "tunnel.blocked": "This network blocks the way to {host}, or the host is down. Try another network or host.",
  "tunnel.not_ssh": "Something else answered for {host}. If this Wi-Fi has a sign-in page, open that first.",
  "tunnel.host_key_changed": "{host} shows another key than before. Someone may be posing as it.",
  "tunnel.key_refused": "{host} does not know this computer. Send this computer’s key to whoever runs it.",
  "tunnel.forward_refused":
    "{host} refuses to pass connections on. Antiphase keeps trying; if it lasts, check the port.",
  "tunnel.no_address": "{host} gave no address. Enter its public address, or try another host.",
  "tunnel.address_unreachable": "The public address does not answer. Antiphase keeps trying.",
  "tunnel.certificate": "The public address has a certificate that browsers would refuse.",
  "tunnel.wrong_address": "The public address leads somewhere else than to this computer.",
  "tunnel.no_websockets": "The host’s web server blocks WebSockets. Tell whoever runs it.",
  "tunnel.lost": "The connection to {host} broke. Antiphase is reconnecting.",

  "tunnel.about.none": "The first is run by others, and needs no account. Check that your practice allows it.",
  "tunnel.private": "Private: the host cannot read or change anything. It must be set up for this.",
  "tunnel.privateSees":
    "The host sees your and your client’s internet addresses and when sets run, and could cut the connection.",
  "tunnel.privateCertificate":
    "This computer gets a certificate from Let’s Encrypt, whose terms you accept. The address then appears in public logs.",
  "tunnel.wrong.private":
    "A private link needs an address such as https://emdr.example.org, with nothing after the name.",
  "tunnel.random":
    "This host picks a new address each time, so a link lasts only until the connection breaks. Whoever runs it can change that.",
  "tunnel.forAdmin": "For whoever runs your domain",
  "tunnel.caa": "This DNS record keeps the host from posing as this computer",
  "tunnel.name_taken": "{host} still holds your address from before. Antiphase keeps asking for it.",
  "tunnel.clash":
    "Another computer seems to use your address, perhaps your old one. Turn off its invitations over the internet.",
  "tunnel.impostor":
    "Somebody else answers in this computer’s place, and could read what clients send. Tell whoever runs {host}.",
  "tunnel.not_issued":
    "This computer could not get a certificate for its address. Antiphase tries again in 15 minutes.",
  "readers.nobody": "Nobody in between can read what passes over this link.",
  "readers.network": "Others on the same network could read what passes over this link.",
  "readers.host": "The host in between can read and change what passes over this link.",
  "readers.proxy": "Whoever runs the web server in front of Antiphase can read what passes over this link.",
  "restore.unprotected": "These records had a passphrase, and on this computer they have none yet.",
  "restore.tunnel.taken": "Links over the internet keep their address. Invite from one computer only.",
  "restore.tunnel.left":
    "This computer has an internet address of its own, so the backup’s clients need their links sent again.",
};
