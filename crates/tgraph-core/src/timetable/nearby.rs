//! Finds the platforms within a radius of each other.
//!
//! Platforms are points in space, sorted into cubes as wide as the radius, so the poles and the date
//! line need no care. Only those in neighbouring cubes are compared. A fixed share of such pairs lies
//! within the radius, so the time is linear in the platforms and the pairs found.

use hashbrown::HashMap;

use super::{Coordinates, Stop, StopId};
use crate::Vertex;

/// Far above the rounding error of a point's position, in metres.
const MARGIN: f64 = 1e-4;

type Cube = [i64; 3];

struct Point {
    stop: StopId,
    station: Vertex,
    coordinates: Coordinates,
    position: [f64; 3],
}

pub(super) struct Grid {
    radius: f64,
    /// The straight line that spans an arc as long as the radius.
    chord: f64,
    /// The points of each, sorted by station.
    cubes: HashMap<Cube, Vec<Point>>,
}

impl Grid {
    pub(super) fn new(stops: &[Stop], radius: f64) -> Self {
        let angle = (radius / Coordinates::EARTH_RADIUS).min(std::f64::consts::PI);
        let mut grid = Self {
            radius,
            chord: 2.0 * Coordinates::EARTH_RADIUS * (angle.max(0.0) / 2.0).sin(),
            cubes: HashMap::new(),
        };
        for (index, stop) in stops.iter().enumerate() {
            if let Some(point) = Point::of(StopId::new(index), stop) {
                let cube = grid.cube_of(&point);
                grid.cubes.entry(cube).or_default().push(point);
            }
        }
        for points in grid.cubes.values_mut() {
            points.sort_by_key(|point| point.station);
        }
        grid
    }

    fn cube_of(&self, point: &Point) -> Cube {
        (point.position).map(|metres| (metres / (self.chord + MARGIN)).floor() as i64)
    }

    /// The near platforms of other stations, in no fixed order.
    fn around<'a>(&'a self, from: &'a Point) -> impl Iterator<Item = &'a Point> {
        let [x, y, z] = self.cube_of(from);
        (0..27)
            .map(move |n| [x + n / 9 - 1, y + n / 3 % 3 - 1, z + n % 3 - 1])
            .filter_map(|cube| self.cubes.get(&cube))
            .flat_map(|points| {
                // A station's own platforms are passed over at once, however many there are.
                let own = points.partition_point(|point| point.station < from.station);
                let after = points.partition_point(|point| point.station <= from.station);
                points[..own].iter().chain(&points[after..])
            })
            .filter(move |to| self.is_near(from, to))
    }

    fn is_near(&self, from: &Point, to: &Point) -> bool {
        let squares = (0..3).map(|axis| (from.position[axis] - to.position[axis]).powi(2));
        let chord = squares.sum::<f64>().sqrt();
        // The straight line is cheaper than the arc, and decides all but the closest cases.
        chord <= self.chord + MARGIN
            && (chord < self.chord - MARGIN
                || from.coordinates.metres_to(to.coordinates) <= self.radius)
    }

    /// Visits each platform of another station that is near `stop`, with its distance in metres.
    pub(super) fn for_each_near(
        &self,
        id: StopId,
        stop: &Stop,
        mut visit: impl FnMut(StopId, f64),
    ) {
        if let Some(from) = Point::of(id, stop) {
            for to in self.around(&from) {
                visit(to.stop, from.coordinates.metres_to(to.coordinates));
            }
        }
    }
}

impl Point {
    fn of(id: StopId, stop: &Stop) -> Option<Self> {
        let coordinates = stop.coordinates.filter(|_| stop.is_platform)?;
        let (height, width) = coordinates.latitude.to_radians().sin_cos();
        let (east, ahead) = coordinates.longitude.to_radians().sin_cos();
        let direction = [width * ahead, width * east, height];
        Some(Self {
            stop: id,
            station: stop.station,
            coordinates,
            position: direction.map(|share| share * Coordinates::EARTH_RADIUS),
        })
    }
}

/// How many pairs of platforms of different stations lie within `radius` metres of each other.
///
/// It stops counting at `at_most`, so its time is linear in that and the stops.
pub fn count_near_pairs(stops: &[Stop], radius: f64, at_most: usize) -> usize {
    let grid = Grid::new(stops, radius);
    let points = grid.cubes.values().flatten();
    let pairs = points.flat_map(|from| grid.around(from).filter(move |to| from.stop < to.stop));
    pairs.take(at_most).count()
}
