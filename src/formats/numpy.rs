//! NumPy's `.npy`, archives of such arrays, and SciPy's sparse `.npz`.
//!
//! Arrays are streamed, so memory follows the nonzero entries and not what a header or an archive
//! claims. Pickles are never opened.

use super::Format;
use super::draft::{Draft, Values};
use super::setting::Setting;
use super::text::quoted;
use crate::error::{Error, Result, printable};
use crate::matrix::Matrix;
use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};
use std::fmt::Display;
use std::io::{BufReader, Cursor, Read};
use zip::ZipArchive;

/// NumPy writes about a hundred bytes for a plain array.
const LONGEST_HEADER: usize = 4096;

fn damaged(fault: impl Display) -> Error {
    Error::input(
        format!("the NumPy file is damaged: {fault}"),
        "Save it again with numpy.save or scipy.sparse.save_npz",
    )
}

/// An array whose header is read and whose values are not.
struct Array<R> {
    stream: R,
    shape: Vec<usize>,
    by_columns: bool,
    kind: TypeChar,
    width: usize,
    big_endian: bool,
}

impl<R: Read> Array<R> {
    fn open(mut stream: R) -> Result<Self> {
        let mut head = vec![0; 12];
        stream.read_exact(&mut head).map_err(damaged)?;
        let length = match head[6] {
            1 => 10 + usize::from(u16::from_le_bytes([head[8], head[9]])),
            _ => (u32::from_le_bytes([head[8], head[9], head[10], head[11]]) as usize).saturating_add(12),
        };
        if !(12..=LONGEST_HEADER).contains(&length) {
            return Err(damaged("its header has an impossible length"));
        }
        head.resize(length, 0);
        stream.read_exact(&mut head[12..]).map_err(damaged)?;
        check_header(&head[if head[6] == 1 { 10 } else { 12 }..])?;
        let header = NpyHeader::from_reader(&head[..]).map_err(|_| damaged("its header cannot be read"))?;
        let DType::Plain(element) = header.dtype() else { return Err(not_numbers()) };
        if header.uses_pickled_array() {
            let cause = "the array holds pickled objects, which can run code and are never opened";
            return Err(Error::input(cause, "Save a plain array, or a sparse one with scipy.sparse.save_npz"));
        }
        Ok(Array {
            stream,
            shape: header.shape().iter().map(|&side| usize::try_from(side).unwrap_or(usize::MAX)).collect(),
            by_columns: header.order() == Order::Fortran,
            kind: element.type_char(),
            width: element.num_bytes().unwrap_or(usize::MAX),
            big_endian: element.endianness() == Endianness::Big,
        })
    }

    fn len(&self) -> usize {
        self.shape.iter().fold(1, |length, &side| length.saturating_mul(side))
    }

    /// Calls `take` with the place and value of each element, in the order of the file.
    fn for_each(mut self, mut take: impl FnMut(usize, i32) -> Result<()>) -> Result<()> {
        let is_integer = matches!(self.kind, TypeChar::Bool | TypeChar::Int | TypeChar::Uint) && self.width <= 8;
        if self.width == 0 || !is_integer && !matches!((self.kind, self.width), (TypeChar::Float, 2 | 4 | 8 | 16)) {
            return Err(not_numbers());
        }
        let (length, mut block) = (self.len(), vec![0; self.width << 12]);
        for start in (0..length).step_by(1 << 12) {
            let block = &mut block[..self.width * (length - start).min(1 << 12)];
            self.stream.read_exact(block).map_err(|_| damaged("its data ends early or is corrupt"))?;
            for (element, at) in block.chunks_exact(self.width).zip(start..) {
                let value = if element.iter().all(|&byte| byte == 0) { 0.0 } else { self.value(element) };
                if value != f64::from(value as i32) || value.abs() > f64::from(i32::MAX) {
                    let cause = format!("the array holds {value:?}, which is not a field element");
                    return Err(Error::input(cause, "Save whole numbers, reduced modulo the characteristic"));
                }
                take(at, value as i32)?;
            }
        }
        // Reading to the end is also what makes an archive compare its checksum.
        match self.stream.read(&mut [0]) {
            Ok(0) => Ok(()),
            _ => Err(damaged("its data is too long or corrupt")),
        }
    }

    fn value(&self, element: &[u8]) -> f64 {
        let push = |bits: u128, &byte: &u8| bits << 8 | u128::from(byte);
        let bits = if self.big_endian { element.iter().fold(0, push) } else { element.iter().rev().fold(0, push) };
        let spare = 64 - 8 * self.width.min(8);
        match (self.kind, self.width) {
            (TypeChar::Float, 2) => {
                let (exponent, fraction) = ((bits >> 10 & 31) as i32, (bits & 1023) as f64);
                let size = match exponent {
                    0 => fraction * 2f64.powi(-24),
                    31 => f64::NAN,
                    _ => (1024.0 + fraction) * 2f64.powi(exponent - 25),
                };
                if bits >> 15 == 1 { -size } else { size }
            }
            (TypeChar::Float, 4) => f32::from_bits(bits as u32).into(),
            (TypeChar::Float, 8) => f64::from_bits(bits as u64),
            (TypeChar::Float, _) => long_double(bits),
            (TypeChar::Int, _) => ((bits as i64) << spare >> spare) as f64,
            _ => bits as u64 as f64,
        }
    }

    fn into_vec(self, most: usize) -> Result<Vec<i32>> {
        if self.len() > most {
            return Err(Error::limit(
                "an array of the sparse matrix is too long for it",
                "Check the sizes, or use a smaller code",
            ));
        }
        let mut values = Vec::new();
        self.for_each(|_, value| {
            values.push(value);
            Ok(())
        })?;
        Ok(values)
    }

    fn into_draft(self, format: Format, zero: i32) -> Result<Draft> {
        let (rows, columns) = match self.shape[..] {
            [columns] => (1, columns),
            [rows, columns] => (rows, columns),
            _ => {
                return Err(Error::input(
                    format!("the array has {} axes", self.shape.len()),
                    "Save a matrix, with two",
                ));
            }
        };
        let (mut draft, by_columns) = (Draft::new(format, Values::Bare, rows, columns)?, self.by_columns);
        self.for_each(|at, value| match by_columns {
            _ if value == zero => Ok(()),
            true => draft.push(at % rows, at / rows, value, 0),
            false => draft.push(at / columns, at % columns, value, 0),
        })?;
        Ok(draft)
    }
}

/// A `longdouble`, which is x87's 80 bits and padding on x86-64, and IEEE's 128 bits on ARM.
fn long_double(bits: u128) -> f64 {
    // A whole number of 31 bits leaves the low 80 bits of the IEEE form empty, and x87 uses only those.
    let (digits, top) = match (bits << 48, bits >> 112) {
        (0, 0 | 0x8000) => return 0.0,
        (0, top) => (1 << 63 | (bits >> 49) as u64, top as u16),
        _ => (bits as u64, (bits >> 64) as u16),
    };
    let size = match i32::from(top & 0x7fff) - 16383 {
        -16383 if digits == 0 => 0.0,
        exponent @ 0..31 if digits >> 63 == 1 => digits as f64 * 2f64.powi(exponent - 63),
        _ => f64::NAN,
    };
    if top >> 15 == 1 { -size } else { size }
}

fn not_numbers() -> Error {
    Error::input("the array does not hold integers, booleans or floats", "Convert it with astype(int)")
}

/// Keeps from the header's parser what would cost it too much: nesting, and sizes that overflow.
fn check_header(header: &[u8]) -> Result<()> {
    if header.iter().filter(|byte| b"([{".contains(byte)).count() > 2 {
        return Err(not_numbers());
    }
    let shape = header.split(|&byte| byte == b'(').nth(1).and_then(|rest| rest.split(|&byte| byte == b')').next());
    let sides = String::from_utf8_lossy(shape.ok_or_else(|| damaged("its header has no shape"))?);
    let mut cells = 1u64;
    for side in sides.split(',').map(str::trim).filter(|side| !side.is_empty()) {
        cells = cells.saturating_mul(side.parse::<u64>().map_err(|_| damaged("its shape cannot be read"))?.max(1));
    }
    if cells > super::MAX_BYTES {
        return Err(Error::limit("the array is past the limit of 2^31 elements", "Save it with scipy.sparse.save_npz"));
    }
    Ok(())
}

pub(super) fn npy(bytes: &[u8], setting: &Setting) -> Result<Draft> {
    Array::open(bytes)?.into_draft(Format::Npy, setting.zero())
}

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

fn member<'a>(archive: &'a mut Archive, name: &str) -> Result<Array<impl Read + 'a>> {
    let file =
        archive.by_name(&format!("{name}.npy")).map_err(|_| damaged(format!("{} cannot be opened", quoted(name))))?;
    Array::open(BufReader::new(file))
}

pub(super) fn npz(bytes: &[u8], setting: &Setting) -> Result<Vec<Draft>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut names, mut unpacked) = (Vec::new(), 0u64);
    for index in 0..archive.len() {
        let file = archive.by_index_raw(index).map_err(damaged)?;
        names.extend(String::from_utf8_lossy(file.name_raw()).strip_suffix(".npy").map(str::to_owned));
        unpacked = unpacked.saturating_add(file.size());
    }
    if unpacked > super::MAX_BYTES {
        return Err(Error::limit("the archive unpacks past the limit of 2 GiB", "Save it with scipy.sparse.save_npz"));
    }
    if names.is_empty() {
        return Err(Error::input("the archive holds no NumPy array", "Unpack it, or export a spreadsheet as CSV"));
    }
    if ["format", "shape", "data"].iter().all(|part| names.iter().any(|name| name == part)) {
        if setting.zero() != 0 {
            return Err(Error::input(
                "SciPy drops zeros, so it cannot hold plain powers",
                "Use --elements integer or power+1",
            ));
        }
        return Ok(vec![sparse(&mut archive)?]);
    }
    // The limits hold for the archive as a whole, whatever sizes its directory claims.
    let (mut drafts, mut cells, mut entries) = (Vec::new(), 0, 0);
    for name in &names {
        let array = member(&mut archive, name)?;
        if array.shape.len() != 2 && names.len() > 1 {
            continue;
        }
        cells += array.len() as u64;
        super::check_length(cells)?;
        let mut draft = array.into_draft(Format::Npz, setting.zero())?;
        entries += draft.entries.len() + draft.rows;
        Matrix::check_size(0, 0, entries)?;
        draft.label = Some(printable(name));
        drafts.push(draft);
    }
    if drafts.is_empty() {
        return Err(Error::input("the archive holds no matrix", "Save an array with two axes"));
    }
    Ok(drafts)
}

fn sparse(archive: &mut Archive) -> Result<Draft> {
    let mut layout = Vec::new();
    member(archive, "format")?.stream.take(16).read_to_end(&mut layout).map_err(damaged)?;
    layout.retain(|&byte| byte != 0);
    let data = member(archive, "data")?;
    let (data_shape, by_columns) = (data.shape.clone(), data.by_columns);
    let data = data.into_vec(Matrix::MAX_ENTRIES)?;
    let mut list = |name: &str, most: usize| member(archive, name)?.into_vec(most);
    let [rows @ (0..), columns @ (0..)] = list("shape", 8)?[..] else { return Err(damaged("it is not a matrix")) };
    let mut draft = Draft::new(Format::Npz, Values::Bare, rows as usize, columns as usize)?;
    let mut entries: Vec<(i64, i64, i32)> = Vec::new();
    let same_length = |indices: Vec<i32>, length| {
        if indices.len() == length { Ok(indices) } else { Err(damaged("its arrays differ in length")) }
    };
    match (&layout[..], &data_shape[..]) {
        (b"coo", &[count]) => {
            let places =
                same_length(list("row", count)?, count)?.into_iter().zip(same_length(list("col", count)?, count)?);
            entries.extend(places.zip(data).map(|((i, j), value)| (i.into(), j.into(), value)));
        }
        (b"csr" | b"csc", &[count]) | (b"bsr", &[count, (1..), (1..)]) if !by_columns => {
            let (height, width) = if let [_, height, width] = data_shape[..] { (height, width) } else { (1, 1) };
            let (indices, starts) =
                (same_length(list("indices", count)?, count)?, list("indptr", Matrix::MAX_SIDE + 1)?);
            let lists = if layout == b"csc" { draft.columns } else { draft.rows / height };
            if starts.len() != lists + 1 || starts[0] != 0 || !starts.is_sorted() || starts[lists] as usize > count {
                return Err(damaged("its index pointers do not fit"));
            }
            for (major, ends) in starts.windows(2).enumerate() {
                for at in ends[0] as usize * height * width..ends[1] as usize * height * width {
                    let i = (major * height + at / width % height) as i64;
                    let j = i64::from(indices[at / width / height]) * width as i64 + (at % width) as i64;
                    entries.push(if layout == b"csc" { (j, i, data[at]) } else { (i, j, data[at]) });
                }
            }
        }
        (b"dia", &[diagonals, length]) => {
            for (d, offset) in same_length(list("offsets", diagonals)?, diagonals)?.into_iter().enumerate() {
                let value = |j: usize| data[if by_columns { j * diagonals + d } else { d * length + j }];
                let along = (0..length.min(draft.columns)).map(|j| (j as i64 - i64::from(offset), j as i64, value(j)));
                entries.extend(along.filter(|entry| (0..rows.into()).contains(&entry.0)));
            }
        }
        _ => {
            return Err(Error::input(
                "the sparse layout cannot be read",
                "Convert the matrix with tocsr() before saving it",
            ));
        }
    }
    // As in SciPy, repeated entries add up and a stored zero is zero.
    entries.sort_unstable();
    for same in entries.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        let (i, j, _) = same[0];
        if !(0..rows.into()).contains(&i) || !(0..columns.into()).contains(&j) {
            return Err(damaged(format!("the entry ({i}, {j}) lies outside the matrix")));
        }
        let sum: i64 = same.iter().map(|entry| i64::from(entry.2)).sum();
        if sum != 0 {
            draft.push(i as usize, j as usize, sum.clamp((-i32::MAX).into(), i32::MAX.into()) as i32, 0)?;
        }
    }
    Ok(draft)
}
