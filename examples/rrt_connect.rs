//! Plans round an obstacle with RRT-Connect, on edges that are proven free: `cargo run --release -p obbtree-examples
//! --example rrt_connect`.

use obbtree::{Collider, Xform};
use obbtree_examples::{floor, knot};
use obbtree_robot::{LoadOptions, MotionOptions, Robot, RobotError};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// The longest edge, in radians.
const RANGE: f64 = 1.0;
const MOST_SAMPLES: usize = 10_000;
const START: [f64; 5] = [0.0, 0.9, 1.0, 0.3, 0.05];
const GOAL: [f64; 5] = [3.0, 0.9, 1.0, 0.3, 0.05];

type Configuration = Vec<f64>;

/// Each node with the index of its parent. The first is the root.
struct Tree(Vec<(Configuration, usize)>);

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| (x - y) * (x - y)).sum::<f64>().sqrt()
}

impl Tree {
    /// Grows one edge toward a target. It tells whether that has reached it, unless it is blocked.
    fn extend(&mut self, robot: &Robot, target: &[f64]) -> Result<Option<bool>, RobotError> {
        let gaps = self.0.iter().map(|node| distance(&node.0, target)).enumerate();
        let (parent, gap) = gaps.min_by(|x, y| x.1.total_cmp(&y.1)).expect("a tree has a root");
        let (from, share) = (&self.0[parent].0, (RANGE / gap).min(1.0));
        let to: Configuration = from.iter().zip(target).map(|(from, to)| to - (to - from) * (1.0 - share)).collect();
        if !robot.is_motion_free(from, &to, &MotionOptions::default())? {
            return Ok(None);
        }
        self.0.push((to, parent));
        Ok(Some(gap <= RANGE))
    }

    /// From the newest node to the root.
    fn branch(&self) -> Vec<Configuration> {
        let nodes = std::iter::successors(Some(self.0.len() - 1), |&node| (node > 0).then(|| self.0[node].1));
        nodes.map(|node| self.0[node].0.clone()).collect()
    }
}

fn plan(robot: &Robot, start: &[f64], goal: &[f64]) -> Result<Option<Vec<Configuration>>, RobotError> {
    let (mut trees, mut rng) =
        ([start, goal].map(|root| Tree(vec![(root.to_vec(), 0)])), Xoshiro256PlusPlus::seed_from_u64(1));
    for sample in 0..MOST_SAMPLES {
        let target: Configuration = robot.limits().iter().map(|&[low, high]| rng.random_range(low..=high)).collect();
        let (own, other) = (sample % 2, 1 - sample % 2);
        if trees[own].extend(robot, &target)?.is_none() {
            continue;
        }
        let newest = trees[own].branch().swap_remove(0);
        while let Some(has_reached) = trees[other].extend(robot, &newest)? {
            if has_reached {
                return Ok(Some(
                    trees[0].branch().into_iter().rev().chain(trees[1].branch().into_iter().skip(1)).collect(),
                ));
            }
        }
    }
    Ok(None)
}

fn cell() -> Result<Robot, RobotError> {
    let mut robot =
        Robot::load(concat!(env!("CARGO_MANIFEST_DIR"), "/../assets/arm/arm.urdf"), &LoadOptions::default())?;
    robot.add("table", Collider::mesh(floor(3.0, 8).tree()), &Xform::IDENTITY)?;
    let knot = knot(192, 16).map(|vertex| vertex * 0.5).tree();
    robot.add("knot", Collider::mesh(knot), &Xform::from_translation([0.0, 1.5, 0.7])?)?;
    Ok(robot)
}

fn main() -> Result<(), RobotError> {
    match plan(&cell()?, &START, &GOAL)? {
        Some(path) => path.iter().for_each(|q| println!("{q:.3?}")),
        None => println!("no path was found"),
    }
    Ok(())
}

#[test]
fn the_path_goes_round_the_knot() {
    let (robot, options) = (cell().unwrap(), &MotionOptions::default());
    let path = plan(&robot, &START, &GOAL).unwrap().unwrap();
    assert!(!robot.is_motion_free(&START, &GOAL, options).unwrap());
    assert!(path[0] == START && path[path.len() - 1] == GOAL);
    assert!(path.windows(2).all(|edge| distance(&edge[0], &edge[1]) <= RANGE + 1e-9));
    assert_eq!(robot.check_path(&path, &options.with_tolerance(1e-7)).unwrap(), None);
}
