"""The addresses at which a class can reach this machine, and the page that shows one of them."""

import html
import ipaddress
import re
import socket

import psutil
import segno

#: Bridges for containers and virtual machines, and tunnels: no student is behind these.
_VIRTUAL = re.compile(
    r"^(docker|br-|bridge|veth|virbr|vnic|vbox|utun|tun|tap|wg|ppp|ipsec|zt)"
    r"|vmnet|vmware|virtualbox|hyper-v|vpn|tailscale|zerotier|wireguard",
    re.I,
)
#: Windows may call VirtualBox's adapter just "Ethernet 2", but its address gives it away.
_VIRTUALBOX = "192.168.56.1"
#: The name and address of a hotspot that this machine makes, on macOS and on Windows.
_HOTSPOT = re.compile(r"bridge1\d\d 192\.168\.[23]\.1|.* 192\.168\.137\.1")
_HOST = re.compile(r"(?!-)[a-z0-9-]{1,63}(\.(?!-)[a-z0-9-]{1,63})*", re.ASCII)


def _doubts(interface: str, ip: ipaddress.IPv4Address) -> tuple[bool, ...]:
    """Reasons why the class may not be there, the gravest first. A hotspot is made for it."""
    if _HOTSPOT.fullmatch(f"{interface} {ip}"):
        return ()
    virtual = bool(_VIRTUAL.search(interface)) or str(ip) == _VIRTUALBOX
    return virtual, ip.is_link_local, not ip.is_private


def own_addresses() -> list[str]:
    """The IPv4 addresses of the interfaces that are up, the likeliest first."""
    states, found = psutil.net_if_stats(), []
    for interface, addresses in psutil.net_if_addrs().items():
        if interface in states and not states[interface].isup:
            continue
        for entry in addresses:
            if entry.family == socket.AF_INET:
                ip = ipaddress.IPv4Address(entry.address)
                if not ip.is_loopback:
                    found.append((_doubts(interface, ip), entry.address))
    return list(dict.fromkeys(address for _, address in sorted(found, key=lambda f: f[0])))


def checked_host(typed: str) -> str:
    host = typed.strip().lower().removeprefix("http://").removesuffix("/")
    if len(host) > 253 or not _HOST.fullmatch(host) or host == "0.0.0.0":
        raise ValueError(
            "--address must be this machine's name or IPv4 address, such as 192.168.1.20, "
            f"with no port (use --port), not {typed!r}"
        )
    return host


def join_page(url: str) -> str:
    """A page for the projector, with the address and its QR code."""
    code = segno.make(url).svg_inline(omitsize=True, dark="#000", light="#fff", title="QR code")
    link = html.escape(url)
    return f"""<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>Join Swarm Lab</title>
<link rel="icon" href="data:,">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
  body {{ margin: 2vh; font: 4.5vmin Helvetica, Arial, sans-serif; text-align: center; }}
  h1 {{ margin: 0; font-size: 1.2em; }}
  svg {{ display: block; height: 66vmin; margin: auto; }}
  p {{ margin: 0 0 .6em; font-size: 1.6em; font-weight: bold; }}
  a {{ color: #9A5B00; }}
</style>
<h1>Join Swarm Lab</h1>{code}<p>{link}</p><a href="./">Open the dashboard</a></html>"""
