"""A Modbus RTU relay board: pymodbus on a pseudo-terminal, whose other end is this process's I/O.

Each line in is `bytes HEX`, or `raise CHANNEL` or `lower CHANNEL` for an input. Each line out is
`bytes HEX`, `high CHANNEL...` after a write, or `ready`.
"""

import asyncio
import os
import sys
import tty

from pymodbus.server import ModbusSerialServer
from pymodbus.simulator import DataType, SimData, SimDevice

CHANNELS = 32
READ_INPUTS = 2


class Relays:
    def __init__(self) -> None:
        self.high: set[int] = set()
        self.inputs = 0

    async def on_access(
        self,
        function: int,
        _first_register: int,
        address: int,
        _count: int,
        registers: list[int],
        values: list[int] | list[bool] | None,
    ) -> None:
        if function == READ_INPUTS:
            registers[0] = self.inputs
        if values:
            self.high -= set(range(address, address + len(values)))
            self.high |= {coil for coil, value in enumerate(values, address) if value}
            print("high", *sorted(self.high), flush=True)

    def device(self) -> SimDevice:
        coils, inputs = (
            SimData(0, values=[False] * CHANNELS, datatype=DataType.BITS) for _ in "ci"
        )
        unused = [SimData(0, datatype=DataType.REGISTERS)]
        return SimDevice(1, ([coils], [inputs], unused, unused), action=self.on_access)


async def main() -> None:
    relays = Relays()
    cable, terminal = os.openpty()
    tty.setraw(terminal)
    server = ModbusSerialServer(relays.device(), port=os.ttyname(terminal), baudrate=9600)
    await server.serve_forever(background=True)
    loop = asyncio.get_running_loop()
    loop.add_reader(cable, lambda: print("bytes", os.read(cable, 512).hex(), flush=True))
    print("ready", flush=True)
    while line := await asyncio.to_thread(sys.stdin.readline):
        word, argument = line.split()
        if word == "bytes":
            os.write(cable, bytes.fromhex(argument))
        elif word == "raise":
            relays.inputs |= 1 << int(argument)
        else:
            relays.inputs &= ~(1 << int(argument))


if __name__ == "__main__":
    asyncio.run(main())
