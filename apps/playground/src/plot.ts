import { type Curve, colourScale, ticks } from "@fluxfold/io";

const PENS = ["#2a62be", "#d66028", "#1e966e", "#9646aa", "#b8860b", "#5a6478"];

/** Curves on a canvas, with a legend. `logarithmic` plots hold powers of ten. */
export class Plot {
  private curves: readonly Curve[] = [];

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly logarithmic = false,
  ) {
    new ResizeObserver(() => this.draw(this.curves)).observe(canvas);
  }

  draw(curves: readonly Curve[]): void {
    const { canvas, logarithmic } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    this.curves = curves;
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    const pen = canvas.getContext("2d");
    if (!pen || curves.length === 0) return;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "12px system-ui, sans-serif";
    const [xs, ys] = (["x", "y"] as const).map((key) => curves.flatMap((curve) => Array.from(curve[key])));
    const across = logarithmic ? [0, xs.at(-1) || 1] : colourScale(xs);
    const up = colourScale(logarithmic ? [...ys, -18, -12] : ys);
    const [left, right, top, bottom] = [58, width - 20, 28, height - 24];
    const x = (value: number): number => left + ((right - left) * (value - across[0])) / (across[1] - across[0]);
    const y = (value: number): number => bottom - ((bottom - top) * (value - up[0])) / (up[1] - up[0]);
    pen.textAlign = "right";
    for (const [value, label] of ticks(up).filter(([at]) => !logarithmic || at % 2 === 0)) {
      pen.fillStyle = "#e3e6ec";
      pen.fillRect(left, y(value), right - left, 1);
      pen.fillStyle = "#667085";
      pen.fillText(logarithmic ? `1e${label}` : label, left - 8, y(value) + 4);
    }
    pen.textAlign = "center";
    for (const [value, label] of ticks(across)) pen.fillText(label, x(value), bottom + 17);
    pen.textAlign = "left";
    pen.lineWidth = 1.75;
    pen.lineJoin = "round";
    let legend = left;
    for (const [n, curve] of curves.entries()) {
      pen.strokeStyle = pen.fillStyle = PENS[n % PENS.length];
      pen.beginPath();
      for (let i = 0; i < curve.x.length; i++) pen.lineTo(x(curve.x[i]), y(curve.y[i]));
      pen.stroke();
      pen.fillText(`● ${curve.label}`, legend, 16);
      legend += pen.measureText(`● ${curve.label}`).width + 14;
    }
  }
}
