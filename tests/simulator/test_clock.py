import asyncio


async def test_timers_a_microsecond_apart_fire_at_their_own_times():
    loop, fired = asyncio.get_running_loop(), []
    start = loop.time()
    for delay in (3e-6, 1e-6, 3600):
        loop.call_later(delay, lambda: fired.append(round(loop.time() - start, 9)))
    loop.call_later(2e-6, fired.append, "cancelled").cancel()
    await asyncio.sleep(7200)
    assert fired == [1e-6, 3e-6, 3600]
