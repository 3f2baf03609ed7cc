/** What the model knows of a scope. */
export class Place {
  holds = 0;
  /** Its shared instances, by key. */
  shared = new Map();
  /** The script has disposed it. */
  ending = false;
  /** For a keyed scope or a custom lifetime's owner: whether it is retired, and who uses it. */
  isRetired = () => false;
  users = new Set();

  constructor(parent, more = {}) {
    this.chain = [this, ...(parent?.chain ?? [])];
    Object.assign(this, more);
  }

  mayEnd(seen = new Set()) {
    if (seen.has(this) || this.chain.some((at) => at.ending)) return true;
    const isGone = (user, owner) =>
      user.chain.includes(owner)
        ? user.chain.some((at) => at.ending)
        : user.mayEnd(new Set([...seen, this]));
    return this.chain.some(
      (at) => at.isRetired() && [...at.users].every((user) => isGone(user, at)),
    );
  }
}
