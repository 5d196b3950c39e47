"""Prints what the supervisor's page at an address is told, as lines of JSON."""

import asyncio
import json
import sys

import aiohttp


async def watch(address):
    view = {}
    async with aiohttp.ClientSession() as session, session.ws_connect(f"{address}live") as socket:
        async for message in socket:
            view |= message.json()
            await socket.send_str("")
            if view["state"]:
                print(json.dumps(view["state"] | {"alive": view["alive"]}), flush=True)


if __name__ == "__main__":
    asyncio.run(watch(sys.argv[1]))
