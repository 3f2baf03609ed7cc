export class User {
  constructor(readonly address: string) {}
}

export class Refusal {
  constructor(readonly reason: string) {}
}
