//! The two functions that Deno calls, and one call to the system. No state lives between calls, and no panic crosses the boundary.
#![allow(unsafe_code)]

use crate::control::Control;
use crate::error::{Error, Result, ensure};
use crate::job::{Access, Argument, Job};
use crate::{dispatch, machine, rng};
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::slice;
use std::sync::{LazyLock, Mutex};

/// One row of the table that `src/native/kernel.ts` writes.
#[repr(C)]
pub struct RawArgument {
    name: u64,
    element: u64,
    is_output: u64,
    address: u64,
    length: u64,
}

impl RawArgument {
    /// # Safety
    /// The row must describe a live array of `T`. An output must overlap no other argument.
    unsafe fn access<'a, T>(&self) -> Result<Access<'a, T>> {
        // Empty arrays arrive as null pointers, which a slice may not hold.
        let start = if self.length == 0 { std::ptr::dangling_mut() } else { self.address as *mut T };
        ensure(!start.is_null() && start.is_aligned(), "an aligned array")?;
        // SAFETY: the pointer is aligned and not null, and the caller vouches for the rest.
        Ok(unsafe {
            match self.is_output {
                0 => Access::Input(slice::from_raw_parts(start, self.length as usize)),
                _ => Access::Output(Mutex::new(Some(slice::from_raw_parts_mut(start, self.length as usize)))),
            }
        })
    }

    /// # Safety
    /// As for `access`, and the name must be a C string.
    unsafe fn open<'a>(&self) -> Result<(&'a str, Argument<'a>)> {
        // SAFETY: the caller's promises are those that these calls need, and `element` gives the type.
        unsafe {
            let argument = match self.element {
                0 => Argument::U8(self.access()?),
                1 => Argument::U16(self.access()?),
                2 => Argument::U32(self.access()?),
                3 => Argument::U64(self.access()?),
                4 => Argument::F64(self.access()?),
                _ => return Err(Error::Internal("an argument has an unknown type".into())),
            };
            Ok((CStr::from_ptr(self.name as *const c_char).to_str().unwrap_or_default(), argument))
        }
    }
}

/// Lines that describe this build and this machine, valid for as long as the library is loaded.
#[unsafe(no_mangle)]
pub extern "C" fn boolcav_describe() -> *const c_char {
    static DESCRIPTION: LazyLock<CString> = LazyLock::new(|| {
        let instruction_sets: Vec<_> = machine::InstructionSet::available().map(|set| set.name()).collect();
        let lines = [
            env!("BOOLCAV_SOURCE_HASH").into(),
            env!("BOOLCAV_RUSTC").into(),
            rng::STREAM_VERSION.to_string(),
            machine::processor_name(),
            instruction_sets.join(" "),
            std::thread::available_parallelism().map_or(1, usize::from).to_string(),
        ];
        CString::new(lines.join("\n")).unwrap_or_default()
    });
    DESCRIPTION.as_ptr()
}

/// Runs one job and returns its status. On failure, `message` gets the problem and the fix as two C strings.
///
/// # Safety
/// Every pointer, those in the table too, must be valid for its stated length until the call returns. Nothing else
/// may touch the arrays meanwhile, and an output must overlap no other argument.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn boolcav_run(
    solver: *const c_char,
    table: *const RawArgument,
    rows: usize,
    control: *const Control,
    message: *mut u8,
    message_size: usize,
) -> u32 {
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        ensure(!(solver.is_null() || table.is_null() || control.is_null()), "a solver, arguments and a control block")?;
        // SAFETY: none is null, and the caller vouches for the rest.
        let (solver, job) = unsafe {
            let arguments = slice::from_raw_parts(table, rows).iter().map(|row| row.open()).collect::<Result<_>>()?;
            (CStr::from_ptr(solver).to_string_lossy(), Job { arguments, control: &*control })
        };
        run_on_threads(&solver, &job)
    }));
    let (status, text) = match outcome {
        Ok(Ok(())) => return 0,
        Ok(Err(Error::Cancelled)) => (1, "cancelled".into()),
        Ok(Err(Error::Limit { problem, fix })) => (2, format!("{problem}\0{fix}")),
        Ok(Err(Error::Internal(problem))) => (3, problem),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            (3, text.unwrap_or("a panic").into())
        }
    };
    if !message.is_null() {
        // SAFETY: the caller gives `message_size` writable bytes, and no more are written.
        unsafe { message.copy_from_nonoverlapping(text.as_ptr(), text.len().min(message_size)) };
    }
    status
}

fn run_on_threads(solver: &str, job: &Job) -> Result<()> {
    let threads = job.count("threads")?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|error| Error::Limit {
        problem: format!("The kernel could not start {threads} threads: {error}."),
        fix: "Ask for fewer threads.".into(),
    })?;
    pool.install(|| dispatch(solver, job))
}

/// Asks Linux for huge pages below a large, untouched allocation. Scattered reads then miss the page tables far less.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn prefer_huge_pages<T>(memory: &mut [T]) {
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 1 << 21;
        const MADV_HUGEPAGE: i32 = 14;
        unsafe extern "C" {
            fn madvise(start: *mut u8, length: usize, advice: i32) -> i32;
        }
        let start = memory.as_mut_ptr().cast::<u8>();
        let skipped = start.align_offset(HUGE_PAGE);
        let length = size_of_val(memory).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if length > 0 {
            // SAFETY: the range lies within `memory`, and this advice changes no content. Failure does no harm.
            unsafe { madvise(start.add(skipped), length, MADV_HUGEPAGE) };
        }
    }
}
