"""Two clients log in to the server on this port, and exchange 1,000 messages, which must arrive unchanged."""

import asyncio
import sys

import slixmpp


async def log_in(port):
    client = slixmpp.ClientXMPP("127.0.0.1", "")
    client.inbox = asyncio.Queue()
    client.add_event_handler("message", client.inbox.put_nowait)
    client.connect(("127.0.0.1", port), force_starttls=False, disable_starttls=True)
    await client.wait_until("session_start", timeout=60)
    return client


def text(number):
    # The long ones span several reads of the server's socket, which then end inside characters.
    return f"{number}: <café> & \"thé\" ]]> 🌙\n" * (500 if number % 50 == 0 else 1)


async def talk(client, other, sent, expected):
    for number in sent:
        client.send_message(other.boundjid, text(number), mtype="chat")
    for number in expected:
        message = await client.inbox.get()
        assert (message["from"], message["body"]) == (other.boundjid, text(number)), message


async def main(port):
    one, other = await log_in(port), await log_in(port)
    even, odd = range(0, 1000, 2), range(1, 1000, 2)
    await asyncio.gather(talk(one, other, even, odd), talk(other, one, odd, even))

    # XMPP forbids comments, and the server learns of one from the parser.
    one.send_raw("<!-- comment -->")
    error = await one.wait_until("stream_error", timeout=60)
    assert error["condition"] == "not-well-formed", error
    await other.disconnect()


asyncio.run(main(int(sys.argv[1])))
