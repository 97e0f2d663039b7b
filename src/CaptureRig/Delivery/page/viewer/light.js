/**
 * How much of each step of a pixel's strayed light meets the flags, as the library's Strays has it.
 * @param {number} weight @param {number} softness Both from 0 to 1.
 */
export function flaggedShares(weight, softness) {
  const [steps, firstStep] = [8, -3.5];
  const middle = 1.5 * (1 - 2 * weight);
  const width = 1 + 5 * softness;
  return Array.from({ length: steps }, (_, step) => {
    const share = Math.min(1, Math.max(0, (firstStep + step - middle) / width + 0.5));
    return share * share * (3 - 2 * share);
  });
}
