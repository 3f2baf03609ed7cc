export function quantile(samples, fraction) {
  const sorted = samples.toSorted((a, b) => a - b);
  const at = (sorted.length - 1) * fraction;
  return sorted[Math.floor(at)] + (sorted[Math.ceil(at)] - sorted[Math.floor(at)]) * (at % 1);
}

export const median = (samples) => quantile(samples, 0.5);

export const rounded = (value) =>
  value.toLocaleString('en', { maximumFractionDigits: value < 20 ? 1 : 0 });

/** The median, and half the interquartile range as a share of it. */
export function summary(samples) {
  const spread = (quantile(samples, 0.75) - quantile(samples, 0.25)) / 2 / median(samples);
  return `${rounded(median(samples))} ±${Math.round(spread * 100)}%`;
}
