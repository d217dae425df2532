//! The solver in plain f64, one flow case at a time. Every reported figure comes from here, and the
//! vector kernel is tested against it.

pub(crate) mod large_farm;

use crate::local_wind::LocalWinds;
use crate::real::Real;
use crate::rose::DirectionBin;
use crate::solver::{Directions, Inflow, Operation, Solver, Turbines};
use crate::turbine::RotorDisc;
use crate::wake::parts::RotorType;
use crate::{FlowInputs, FlowModel, Point, SimdPath};

/// The probes that are solved for together. Each is a rotor without thrust.
const PROBES: usize = 64;

fn directions(downwind: Point) -> Directions<f64> {
    Directions { east: downwind.x, north: downwind.y, middle: downwind, spread: 0.0 }
}

/// One speed of a direction. With a constant thrust, one set of wakes serves all its speeds.
struct FlowCase<'a> {
    inputs: &'a FlowInputs,
    types: &'a [RotorType],
    kinds: &'a [usize],
    direction_bin: &'a DirectionBin,
    bin: Option<usize>,
    local: &'a LocalWinds,
    needs_slopes: bool,
    /// For the layout's own turbines: the mean power so far, and its gradient over a wind map.
    powers_kw: &'a mut [f64],
    map_gradient: &'a mut [Point],
}

impl Inflow<f64> for FlowCase<'_> {
    fn speed(&self) -> f64 {
        self.bin.map_or(0.0, |bin| self.direction_bin.speeds[bin].0)
    }

    fn turbulence(&self) -> f64 {
        self.direction_bin.turbulence[self.bin.unwrap_or(0)]
    }

    #[inline]
    fn operate(&mut self, index: usize, deficit: f64, is_final: bool) -> Operation<f64> {
        let (kind, direction_bin) = (self.kinds[index], self.direction_bin);
        let (turbine, speedup) = (self.inputs.turbine_of(kind), self.types[kind].speedup);
        let counts = is_final && index < self.powers_kw.len();
        let mut operation = Operation { thrust: 0.0, thrust_slope: 0.0, power_slope: 0.0 };
        let Some(bin) = self.bin else {
            if counts {
                self.powers_kw[index] += direction_bin.power_kw(turbine, deficit);
            }
            if counts && self.needs_slopes {
                operation.power_slope = direction_bin.power_slope(turbine, deficit);
            }
            return Operation { thrust: turbine.peak_thrust(), ..operation };
        };
        let (free_speed, probability) = direction_bin.speeds[bin];
        let speed = free_speed * (speedup * (1.0 - deficit));
        let local = self.local.at(index).filter(|_| counts);
        let probability = local.map_or(probability, |wind| wind.probability(direction_bin, bin));
        if counts {
            self.powers_kw[index] += probability * turbine.power_kw(speed);
        }
        if self.needs_slopes {
            let [power, thrust] = turbine.slopes(speed).map(|slope| -slope * free_speed * speedup);
            operation.thrust_slope = thrust;
            operation.power_slope = if counts { probability * power } else { 0.0 };
            if let Some(winds) = self.local.slopes(index).filter(|_| counts) {
                let slope =
                    Point::from(winds.each_ref().map(|wind| wind.probability(direction_bin, bin)));
                self.map_gradient[index] =
                    self.map_gradient[index] + slope * turbine.power_kw(speed);
            }
        }
        Operation { thrust: turbine.thrust_at(speed), ..operation }
    }
}

/// Each turbine's mean power in kW and, for dual numbers, the gradient of their sum.
pub(crate) fn solve<N: Real<Plain = f64>>(
    model: &FlowModel,
    layout: &[Point],
    kinds: &[usize],
) -> (Vec<f64>, Vec<Point>) {
    let (inputs, parts) = (model.inputs(), model.exact_parts());
    let (points, kinds) = inputs.fleet.with_neighbours(layout, kinds);
    let turbines = Turbines { points: &points, kinds: &kinds };
    let mut solver = Solver::<N>::new(parts, turbines, 0.0, SimdPath::PORTABLE);
    let (mut powers_kw, mut gradient) =
        (vec![0.0; layout.len()], vec![Point::default(); layout.len()]);
    let (local, is_constant) = (model.local_winds(layout, N::HAS_SLOPES), inputs.has_constant_ct());
    for direction_bin in model.direction_bins() {
        solver.set_directions(directions(direction_bin.downwind()));
        for bin in 0..if is_constant { 1 } else { direction_bin.speeds.len() } {
            solver.solve(&mut FlowCase {
                inputs,
                types: &parts.types,
                kinds: &kinds,
                direction_bin,
                bin: (!is_constant).then_some(bin),
                local: &local,
                needs_slopes: N::HAS_SLOPES,
                powers_kw: &mut powers_kw,
                map_gradient: &mut gradient,
            });
        }
    }
    gradient.iter_mut().zip(solver.gradient()).for_each(|(sum, slope)| *sum = *sum + slope);
    (powers_kw, gradient)
}

/// A farm and some probes after it, in one wind.
struct ProbeCase<'a> {
    inputs: &'a FlowInputs,
    kinds: &'a [usize],
    speed: f64,
    turbulence: f64,
    speed_ratios: &'a mut [f64],
}

impl Inflow<f64> for ProbeCase<'_> {
    fn speed(&self) -> f64 {
        self.speed
    }

    fn turbulence(&self) -> f64 {
        self.turbulence
    }

    fn operate(&mut self, index: usize, deficit: f64, _: bool) -> Operation<f64> {
        let (ratio, mut thrust) = (1.0 - deficit, 0.0);
        if let Some(&kind) = self.kinds.get(index) {
            let (turbine, speedup) = self.inputs.kind(kind);
            thrust = turbine.thrust_at(self.speed * (speedup * ratio));
        } else {
            self.speed_ratios[index - self.kinds.len()] = ratio;
        }
        Operation { thrust, thrust_slope: 0.0, power_slope: 0.0 }
    }
}

/// The waked speed over the free-stream speed at each of `probes`, at the main hub's height.
pub(crate) fn speed_ratios(
    model: &FlowModel,
    layout: &[Point],
    (degrees, speed): (f64, f64),
    probes: &[Point],
) -> Vec<f64> {
    let (inputs, mut parts) = (model.inputs(), model.exact_parts().clone());
    let (farm, kinds) = inputs.fleet.with_neighbours(layout, &inputs.fleet.mix);
    let (disc, turbulence) =
        (RotorDisc { radius: 1.0, ..inputs.turbine.disc() }, inputs.turbulence_at(degrees, speed));
    parts.types.push(RotorType::new(&inputs.wake, disc, 1.0));
    parts.peak_turbulence = turbulence;
    let mut ratios = vec![1.0; probes.len()];
    for (probes, speed_ratios) in probes.chunks(PROBES).zip(ratios.chunks_mut(PROBES)) {
        let points = [&farm, probes].concat();
        let all_kinds = [kinds.clone(), vec![parts.types.len() - 1; probes.len()]].concat();
        let turbines = Turbines { points: &points, kinds: &all_kinds };
        let mut solver = Solver::<f64>::new(&parts, turbines, 0.0, SimdPath::PORTABLE);
        solver.set_first_probe(farm.len());
        solver.set_directions(directions(Point::bearing(degrees + 180.0)));
        solver.solve(&mut ProbeCase { inputs, kinds: &kinds, speed, turbulence, speed_ratios });
    }
    ratios
}
