import { colourAt } from "@fluxfold/io";
import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshBasicMaterial,
  OrthographicCamera,
  Scene,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Shape, View } from "./messages.js";

/** The two triangles of a quadrilateral. */
const CORNERS = [0, 1, 2, 0, 2, 3];
const toLinear = (channel: number): number => ((channel / 255 + 0.055) / 1.055) ** 2.4;
const PALETTE = Array.from({ length: 256 }, (_, i) => colourAt(i / 255).map(toLinear));

function replace(object: Mesh | LineSegments, positions: Float32Array): BufferGeometry {
  object.geometry.dispose();
  object.geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(positions, 3));
  return object.geometry;
}

/** A field on its real geometry. Drag to turn or move it, and scroll to zoom. */
export class FieldScene {
  private readonly renderer: WebGLRenderer;
  private readonly scene = new Scene();
  private readonly camera = new OrthographicCamera(-1, 1, 1, -1, 0.1, 20);
  private readonly surface = new Mesh(
    undefined,
    new MeshBasicMaterial({
      vertexColors: true,
      side: DoubleSide,
      polygonOffset: true,
      polygonOffsetFactor: 2,
      polygonOffsetUnits: 2,
    }),
  );
  private readonly grid = new LineSegments(
    undefined,
    new LineBasicMaterial({ color: 0xffffff, transparent: true, opacity: 0.16 }),
  );
  private readonly glyphs = new LineSegments(undefined, new LineBasicMaterial({ vertexColors: true }));
  private controls?: OrbitControls;
  /** Half the width and the height that must be in view. */
  private room = [1, 1];

  constructor(private readonly canvas: HTMLCanvasElement) {
    this.renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true, preserveDrawingBuffer: true });
    this.renderer.setPixelRatio(devicePixelRatio);
    this.scene.add(this.surface, this.grid, this.glyphs);
    new ResizeObserver(() => this.render()).observe(canvas);
  }

  set showsGrid(visible: boolean) {
    this.grid.visible = visible;
    this.render();
  }

  setShape({ corners, lines, extent, flatAlong }: Shape): void {
    const { camera } = this;
    const geometry = replace(this.surface, corners);
    geometry.setAttribute("color", new BufferAttribute(new Float32Array(corners.length), 3));
    geometry.setIndex(
      new BufferAttribute(
        new Uint32Array(corners.length / 2).map((_, i) => 4 * Math.floor(i / 6) + CORNERS[i % 6]),
        1,
      ),
    );
    replace(this.grid, lines);
    camera.up.set(0, Number(flatAlong === 2), Number(flatAlong !== 2));
    const [x, y, z] =
      flatAlong === undefined
        ? [4, 2.4, 2.8]
        : [
            [5, 0, 0],
            [0, -5, 0],
            [0, 0, 5],
          ][flatAlong];
    camera.position.set(x, y, z);
    camera.zoom = 1;
    this.room = flatAlong === undefined ? [1.05, 1.05] : extent.filter((_, d) => d !== flatAlong);
    this.controls?.dispose();
    this.controls = new OrbitControls(camera, this.canvas);
    this.controls.addEventListener("change", () => this.render());
  }

  /** Colours each quadrilateral by its share of the scale. */
  setValues(values: Float64Array, [least, most]: readonly number[], glyphs: View["glyphs"]): void {
    const colours = this.surface.geometry.getAttribute("color");
    for (let quad = 0; quad < values.length; quad++) {
      const colour = PALETTE[Math.min(Math.max(Math.round((255 * (values[quad] - least)) / (most - least)), 0), 255)];
      for (let k = 0; k < 12; k++) colours.array[12 * quad + k] = colour[k % 3];
    }
    colours.needsUpdate = true;
    // Glyphs are white on the dark part of the scale, and black on the light.
    const inks = glyphs.ends.map((_, i) => Number(glyphs.values[Math.floor(i / 6)] < 0.4 * least + 0.6 * most));
    replace(this.glyphs, glyphs.ends).setAttribute("color", new BufferAttribute(inks, 3));
    this.render();
  }

  private render(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (width === 0 || height === 0) return;
    const scale = 1.06 * Math.max(this.room[0] / width, this.room[1] / height);
    Object.assign(this.camera, {
      left: -scale * width,
      right: scale * width,
      top: scale * height,
      bottom: -scale * height,
    }).updateProjectionMatrix();
    // Glyphs are flat, so on a curved surface they are lifted towards the viewer to stay clear of it.
    this.glyphs.position.copy(this.camera.position).setLength(0.02);
    if (
      this.canvas.width !== Math.floor(width * devicePixelRatio) ||
      this.canvas.height !== Math.floor(height * devicePixelRatio)
    )
      this.renderer.setSize(width, height, false);
    this.renderer.render(this.scene, this.camera);
  }
}
