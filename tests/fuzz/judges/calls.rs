//! Sequences of C calls, valid and invalid.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_void};
use std::mem::MaybeUninit;
use std::ptr::{null, null_mut};
use zz::ffi::zz_status::*;
use zz::ffi::*;

struct Bytes<'a>(&'a [u8]);

impl Bytes<'_> {
    fn below(&mut self, end: u32) -> u32 {
        self.0.split_off_first().map_or(0, |&byte| u32::from(byte) % end)
    }

    fn list<T>(&mut self, count: usize, item: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..count).map(|_| item(self)).collect()
    }

    fn vertices(&mut self, count: usize) -> Vec<u32> {
        self.list(count, |bytes| bytes.below(8).wrapping_sub(1))
    }

    /// Mostly small numbers with many ties.
    fn number(&mut self) -> f64 {
        let odd = [f64::NAN, f64::INFINITY, -0.0, f64::MAX, f64::MIN, 5e-324];
        let byte = self.below(256) as usize;
        odd.get(255 - byte).copied().unwrap_or((byte % 12) as f64 / 2.0)
    }

    fn numbers(&mut self, count: usize) -> Vec<f64> {
        self.list(count, Self::number)
    }
}

#[track_caller]
fn assert_sound(status: zz_status) -> zz_status {
    let message = unsafe { CStr::from_ptr(zz_last_error()) };
    assert!(status != ZZ_ERR_INTERNAL && status != ZZ_ERR_CHECK_FAILED, "{message:?}");
    status
}

/// Reads every bar in each way, and frees the result.
unsafe fn read_and_free(result: *mut zz_result) -> Vec<zz_bar> {
    unsafe {
        let (mut bars, mut rep) = (vec![zz_bar::default(); zz_bar_count(result)], null_mut());
        assert_sound(zz_bars_get(result, 0, bars.len(), bars.as_mut_ptr()));
        for (number, bar) in bars.iter().enumerate() {
            let mut all = MaybeUninit::uninit();
            assert_eq!(zz_rep_compact(result, number, &mut rep), ZZ_OK);
            assert_eq!(zz_rep_drain(rep, 0, all.as_mut_ptr()), ZZ_OK);
            let all = all.assume_init();
            assert_eq!((*all.first, *all.last.add(all.count - 1)), (bar.birth, bar.death));
            zz_rep_free(rep);
            assert_eq!(zz_rep_at_time(result, number, bar.birth_time, &mut rep), ZZ_OK);
            zz_rep_free(rep);
        }
        zz_result_free(result);
        bars
    }
}

unsafe extern "C" fn on_bar(engine: *mut c_void, bar: *const zz_result) {
    unsafe {
        let mut copy = null_mut();
        assert_eq!(
            (zz_next_complex(engine.cast()), zz_result_clone(bar, &mut copy)),
            (ZZ_ERR_BUSY, ZZ_OK)
        );
        assert_eq!(read_and_free(copy).len(), 1);
    }
}

/// Makes a call with these settings, apart from those whose values are refused.
unsafe fn with_settings(
    chosen: &[(&CStr, f64)],
    call: impl FnOnce(*const zz_settings) -> zz_status,
) -> zz_status {
    unsafe {
        let mut settings = null_mut();
        assert_eq!(zz_settings_new(&mut settings), ZZ_OK);
        for (name, number) in chosen {
            assert_sound(zz_settings_set_number(settings, name.as_ptr(), *number));
        }
        let status = call(settings);
        zz_settings_free(settings);
        status
    }
}

unsafe fn builder(engine: *mut zz_engine, bytes: &mut Bytes) -> zz_status {
    let (kind, a, b, top, join) = (
        bytes.below(9),
        bytes.below(5) as usize,
        bytes.below(6) as usize,
        bytes.below(5),
        bytes.below(6),
    );
    let (values, more, vertices) = (
        bytes.numbers(2 * a * b),
        bytes.numbers(a.max(1) * b.max(1) + 1),
        bytes.vertices(2 * a * b),
    );
    let (x, y, v, size) = (values.as_ptr(), more.as_ptr(), vertices.as_ptr(), more[more.len() - 1]);
    let (times, twos, pixels) = (
        if top % 2 == 0 { y } else { null() },
        vec![2; a * b],
        bytes.list(2 * a * b, |bytes| bytes.below(2) as u8),
    );
    let ids = if top < 3 { null() } else { v };
    let (top, isolated, join) =
        ((c"top_dim", top.into()), (c"isolated", (join % 2).into()), (c"join", join.into()));
    let (radius, width) = ((c"radius", size), (c"width", size));
    let chosen: &[(&CStr, f64)] = match kind {
        0 => &[radius, top, join, (c"moving", 1.0)],
        1 => &[radius, top, join],
        2 => &[(c"eta", size), (c"rho", more[0]), top],
        3 => &[(c"window", size), top, isolated],
        4 => &[top, isolated],
        5 => &[join],
        6 | 7 => &[width],
        _ => &[],
    };
    unsafe {
        with_settings(chosen, |s| match kind {
            0 | 1 => zz_build_rips(engine, x, vec![b; a].as_ptr(), a, 2, ids, times, s),
            2 => zz_build_oscillating_rips(engine, x, a * b, 2, s),
            3 => zz_build_contacts(engine, v, x, a * b, s),
            4 => zz_build_edge_intervals(engine, v, x, y, a * b, s),
            5 => zz_build_images(
                engine,
                pixels.as_ptr().cast(),
                ZZ_PIXELS_U8,
                a,
                [2, b].as_ptr(),
                2,
                times,
                s,
            ),
            6 => zz_build_grid_levelset(engine, x, [a, b, 2].as_ptr(), 3, s),
            7 => zz_build_mesh_levelset(
                engine,
                twos.as_ptr(),
                a.min(a * b),
                v,
                2 * a.min(a * b),
                x,
                values.len(),
                s,
            ),
            _ => zz_build_lifetimes(
                engine,
                vec![1; a * b].as_ptr(),
                twos.as_ptr(),
                a * b,
                v,
                a * b,
                x,
                values.len(),
                s,
            ),
        })
    }
}

unsafe fn call(
    engine: *mut zz_engine,
    bytes: &mut Bytes,
    has_cells: bool,
    clock: &mut f64,
) -> zz_status {
    let (kind, count) = (bytes.below(32), bytes.below(5) as usize);
    let vertices = bytes.vertices(count);
    let v = vertices.as_ptr();
    unsafe {
        match kind {
            0..14 if has_cells => {
                let faces = Vec::from_iter(vertices.iter().map(|&vertex| u64::from(vertex)));
                let signs =
                    bytes.list(count, |bytes| [1, -1, 2, i64::MIN][bytes.below(4) as usize]);
                zz_insert_cell(
                    engine,
                    u64::from(bytes.below(7)),
                    kind % 3,
                    faces.as_ptr(),
                    signs.as_ptr(),
                    count,
                )
            }
            14..22 if has_cells => zz_delete_cell(engine, u64::from(bytes.below(7))),
            0..4 => zz_insert(engine, v, count),
            4..14 => zz_insert_with_faces(engine, v, count),
            14..17 => zz_delete(engine, v, count),
            17..22 => zz_delete_with_cofaces(engine, v, count),
            22 | 23 => {
                *clock += count as f64 - 1.0;
                zz_set_time(engine, *clock)
            }
            24 => zz_next_complex(engine),
            25 => with_settings(&[(c"join", bytes.below(6).into())], |settings| {
                zz_snapshot(engine, [count as u32].as_ptr(), 1, v, count, null(), settings)
            }),
            26 => {
                let (ops, sizes) = (
                    bytes.list(2, |bytes| bytes.below(5) as u8),
                    [count as u32 / 2, count.div_ceil(2) as u32],
                );
                zz_apply(
                    engine,
                    ops.as_ptr(),
                    sizes.as_ptr(),
                    2,
                    v,
                    count,
                    bytes.numbers(2).as_ptr(),
                    null_mut(),
                )
            }
            27 => zz_insert(engine, null(), count),
            28 => builder(engine, bytes),
            29 => zz_betti(engine, count as u32, &mut 0),
            30 => zz_on_bar(engine, Some(on_bar), engine.cast(), 1),
            _ => {
                let mut living = null_mut();
                let status = zz_living(engine, &mut living);
                assert!(read_and_free(living).iter().all(|bar| bar.alive == 1));
                status
            }
        }
    }
}

/// Makes the calls that the bytes spell, and returns the homology bars, which the checker has judged.
unsafe fn play(
    mut bytes: Bytes,
    algorithm: u32,
    cap: u64,
    [shrink, tight]: [bool; 2],
) -> Option<Vec<zz_bar>> {
    unsafe {
        let (mut options, mut engine, mut result, mut clock) =
            (null_mut(), null_mut(), null_mut(), 0.0);
        let (choices, field) = (bytes.below(256), [2, 3, 5, 65521][bytes.below(4) as usize]);
        let statuses = [
            zz_options_new(&mut options),
            zz_options_set_field(options, field),
            zz_options_set_algorithm(options, algorithm),
            zz_options_set_boundary(
                options,
                i32::from(choices & 1 == 1 && algorithm == ZZ_ALGORITHM_WIRED),
            ),
            zz_options_set_max_dim(options, [-1, -1, 0, 1][choices as usize >> 1 & 3]),
            zz_options_set_min_length(options, f64::from(choices & 8) / 4.0),
            zz_options_set_memory_cap(options, cap),
            zz_options_set_verify(options, 1),
            zz_options_set_shrink(options, i32::from(shrink)),
            zz_options_set_tight(options, i32::from(tight)),
            zz_new(options, &mut engine),
        ];
        assert_eq!(statuses, [ZZ_OK; 11]);
        zz_options_free(options);
        let mut is_whole =
            choices & 16 == 0 || assert_sound(builder(engine, &mut bytes)) != ZZ_ERR_MEMORY_CAP;
        while !bytes.0.is_empty() {
            is_whole &= assert_sound(call(engine, &mut bytes, choices >> 5 == 7, &mut clock))
                != ZZ_ERR_MEMORY_CAP;
        }
        is_whole &= assert_sound(zz_finish(engine, &mut result)) == ZZ_OK;
        zz_free(engine);
        let bars = read_and_free(result).into_iter().filter(|bar| bar.module == ZZ_MODULE_HOMOLOGY);
        is_whole.then(|| bars.collect())
    }
}

/// Each route must give the same bars, tight or not. So must a builder that is shrunk, and an engine
/// with a cap, unless it reaches that.
pub fn calls(data: &[u8]) -> bool {
    let Some((&cap, data)) = data.split_first() else { return false };
    let on = |algorithm, cap, switches| unsafe { play(Bytes(data), algorithm, cap, switches) };
    let is_odd = cap % 2 == 1;
    let expected = on(ZZ_ALGORITHM_BATCH, 0, [false; 2]).expect("an engine without a cap finishes");
    assert_eq!(on(ZZ_ALGORITHM_WIRED, 0, [true, is_odd]).as_ref(), Some(&expected));
    let cap = 400 * u64::from(cap).pow(2) / 64;
    assert!(on(ZZ_ALGORITHM_AUTO, cap, [false, is_odd]).is_none_or(|bars| bars == expected));
    let in_time = |bars: &[zz_bar]| {
        super::sorted(bars.iter().map(|bar| {
            (bar.dim, bar.birth_time, bar.death_time, bar.born_by_insertion, bar.died_by_insertion)
        }))
    };
    let shrunk =
        on(ZZ_ALGORITHM_BATCH, 0, [true, !is_odd]).expect("an engine without a cap finishes");
    assert_eq!(in_time(&shrunk), in_time(&expected));
    !expected.is_empty()
}
