- id: SYS-1
  text: The gate shall stop within 200 ms of meeting an obstacle.
  status: approved
  owner: Drives
  safety: {level: 3, hazard: crushing}
- id: SYS-2
  text: The gate shall open when the power fails.
  status: approved
  owner: Drives
  safety: {level: 4}
- id: SYS-3
  text: The lamp could flash while the gate moves.
  status: approved
- id: SYS-4
  text: The gate shall sound a tone before it closes.
  status: draft
  safety: {level: "2"}
